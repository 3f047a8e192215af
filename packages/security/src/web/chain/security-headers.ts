import type { IncomingMessage, ServerResponse } from 'node:http';
import type { WebExchange } from '@vernal/web';
import helmet, { type HelmetOptions } from 'helmet';

/** The headers that are safe for any application. A content security policy is not: it must fit the pages. */
const DEFAULTS = {
  contentSecurityPolicy: false,
  crossOriginOpenerPolicy: false,
  crossOriginResourcePolicy: false,
  originAgentCluster: false,
  referrerPolicy: { policy: 'same-origin' },
  xDnsPrefetchControl: false,
  xDownloadOptions: false,
  xFrameOptions: { action: 'deny' },
  xPermittedCrossDomainPolicies: false,
  xXssProtection: false,
} satisfies HelmetOptions;

/** Helmet refuses an option that is given under both its names. */
const OLD_NAMES = {
  xDnsPrefetchControl: 'dnsPrefetchControl',
  xDownloadOptions: 'ieNoOpen',
  xFrameOptions: 'frameguard',
  xPermittedCrossDomainPolicies: 'permittedCrossDomainPolicies',
  xXssProtection: 'xssFilter',
};

const HSTS = 'Strict-Transport-Security';

export function headerWriter(options: Readonly<HelmetOptions>): (exchange: WebExchange) => void {
  const merged: Record<string, unknown> = { ...DEFAULTS, ...options };
  for (const [name, old] of Object.entries(OLD_NAMES)) if (old in options && !(name in options)) delete merged[name];
  const { contentSecurityPolicy, ...fixedOptions } = merged as HelmetOptions;

  // Only a policy can differ between requests, for its nonces. The other headers are worked out once.
  const policy =
    contentSecurityPolicy && helmet.contentSecurityPolicy(contentSecurityPolicy === true ? {} : contentSecurityPolicy);
  const headers = new Map<string, string>();
  const recorder = { setHeader: headers.set.bind(headers), removeHeader: headers.delete.bind(headers) };
  helmet({ ...fixedOptions, contentSecurityPolicy: false })(
    {} as IncomingMessage,
    recorder as unknown as ServerResponse,
    rethrow,
  );
  const hsts = headers.get(HSTS);
  const fixed = [...headers].filter(([name]) => name !== HSTS);

  return ({ request, response }) => {
    for (const [name, value] of fixed) response.setHeader(name, value);
    // `secure` works out whether the peer is a trusted proxy, which plain requests need not pay for.
    const maybeTls = 'encrypted' in request.socket || 'x-forwarded-proto' in request.headers;
    if (hsts && maybeTls && request.secure) response.setHeader(HSTS, hsts);
    if (policy) policy(request, response, rethrow);
  };
}

/** Keeps a reply that is for one user out of shared caches and of the back button. A handler may replace the header. */
export function forbidCaching({ response }: WebExchange): void {
  if (!response.headersSent && !response.hasHeader('cache-control')) response.setHeader('Cache-Control', 'no-store');
}

function rethrow(error?: unknown): void {
  if (error) throw error;
}
