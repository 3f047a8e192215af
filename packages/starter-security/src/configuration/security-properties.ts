import { ConfigurationProperties } from '@vernal/boot';
import { Duration } from '@vernal/core';
import type { JwtAlgorithm } from '@vernal/security';

/** The one user of a web application that defines none of its own. */
@ConfigurationProperties('vernal.security.user')
export class DefaultUserProperties {
  /** The default user's name. */
  name = 'user';
  /** The default user's password, plain or as `{argon2}…`. If it is not set, one is generated and logged at each start. */
  password?: string;
  /** The default user's roles. */
  roles: string[] = [];
}

/** How repeated failed logins are slowed. */
@ConfigurationProperties('vernal.security.login-throttle')
export class LoginThrottleProperties {
  /** How many failed logins for one username from one address cause no wait. */
  freeAttempts = 5;
  /** The first wait, which doubles with each further failure. */
  initialDelay: Duration = Duration.of('1s');
  /** The longest wait. */
  maxDelay: Duration = Duration.of('15m');
  /** How many counts of failed logins are kept in memory. */
  maxEntries = 100_000;
}

/** The tokens that this application issues, and accepts. */
@ConfigurationProperties('vernal.security.jwt')
export class JwtProperties {
  /** An HMAC secret of at least 32 bytes. Setting it defines a JwtEncoder and a JwtDecoder. */
  secret?: string;
  /** The PEM file of a private key, in place of a secret. */
  privateKeyLocation?: string;
  /** The signature algorithm. By default it follows from the key. */
  algorithm?: JwtAlgorithm;
  /** The `kid` header of each token. */
  keyId?: string;
  /** The `iss` claim that is written and required. */
  issuer?: string;
  /** The `aud` claim that is written and required. */
  audience?: string;
  /** How long a token lasts. */
  expiresIn: Duration = Duration.of('1h');
}

/** The tokens of another issuer. */
@ConfigurationProperties('vernal.security.oauth2.resourceserver.jwt')
export class ResourceServerProperties {
  /** Where the issuer publishes its keys. Setting it defines a JwtDecoder. */
  jwkSetUri?: string;
  /** The PEM file of the issuer's public key, in place of a key set. */
  publicKeyLocation?: string;
  /** What the `iss` claim must be. */
  issuerUri?: string;
  /** The `aud` claim must hold one of these. */
  audiences?: string[];
  /** The signature algorithms that are allowed. By default the key's usual one, and RS256 for a key set. */
  jwsAlgorithms?: JwtAlgorithm[];
  /** How far the issuer's clock may be from this one. */
  clockSkew: Duration = Duration.of(0);
}
