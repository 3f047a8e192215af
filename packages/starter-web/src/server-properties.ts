import { ConfigurationProperties } from '@vernal/boot';
import { DataSize, Duration } from '@vernal/core';
import { Max, Min } from '@vernal/validation';

export class SslProperties {
  /** Whether to serve HTTPS. The default is yes when a certificate or a key store is given. */
  enabled?: boolean;
  /** A PEM file with the certificate and its chain. */
  certificate?: string;
  /** A PEM file with the certificate's private key. */
  certificatePrivateKey?: string;
  /** A PKCS #12 file, in place of the two PEM files. */
  keyStore?: string;
  /** The password of the key store or of the private key. */
  keyStorePassword?: string;
  /** A PEM file with the authorities that clients' certificates must come from. */
  trustCertificate?: string;
  /** Whether clients are asked for a certificate, and whether they must have one. */
  clientAuth: 'none' | 'want' | 'need' = 'none';
}

export class SessionCookieProperties {
  /** The name of the session cookie. */
  name = 'SESSION';
  /** The domain of the session cookie. The default is the host alone. */
  domain?: string;
  /** The cookie's `SameSite` attribute. */
  sameSite: 'lax' | 'strict' | 'none' = 'lax';
  /** Whether the cookie is `Secure`. The default is yes when the request came over TLS. */
  secure?: boolean;
  /** How long the browser keeps the cookie. A bare number is seconds. The default is until it closes. */
  maxAge?: string;
}

export class SessionProperties {
  /** How long a session lives without a request. A bare number is seconds. */
  timeout = '30m';
  /** How long to wait for the session store before a request that needs it gets a 503. */
  storeTimeout: Duration = Duration.of('2s');
  /** How many sessions the default store keeps. Past that, the one unused for longest ends. */
  @Min(1) maxSessions = 10_000;
  /** How much session data the default store keeps. */
  maxMemory: DataSize = DataSize.of('64MB');
  cookie: SessionCookieProperties = new SessionCookieProperties();
}

export class ServletProperties {
  /** What all the application's URLs begin with, such as `/shop`. */
  contextPath = '';
  session: SessionProperties = new SessionProperties();
}

@ConfigurationProperties('server')
export class ServerProperties {
  /** The port to listen on. 0 is any free port. */
  @Min(0) @Max(65_535) port = 8080;
  /** The address to listen on. The default is every address. */
  address?: string;
  /** Which proxies' `X-Forwarded-*` headers to believe: `true`, a number of hops, or a list of addresses and subnets. */
  trustProxy?: string;
  /** The most that a request's line and headers may take. More is a 431. */
  maxHttpRequestHeaderSize: DataSize = DataSize.of('16KB');
  /** How long a client may take to send its headers. Longer is a 408. */
  headersTimeout: Duration = Duration.of('20s');
  /** How long a client may take to send a whole request. Longer is a 408. */
  requestTimeout: Duration = Duration.of('2m');
  /** How long an idle connection is kept open. */
  keepAliveTimeout: Duration = Duration.of('65s');
  /** Whether a shutdown lets requests in flight finish, for up to `vernal.lifecycle.timeout-per-shutdown-phase`. */
  shutdown: 'graceful' | 'immediate' = 'graceful';
  servlet: ServletProperties = new ServletProperties();
  ssl: SslProperties = new SslProperties();
}
