export type {
  CsrfOptions,
  ExceptionHandlingOptions,
  FormLoginOptions,
  LogoutOptions,
  RefusalHandler,
  ResourceServerOptions,
} from './chain/chain-options.js';
export { HttpSecurity } from './chain/http-security.js';
export { SecurityFilterChain } from './chain/security-filter-chain.js';
export { InvalidCsrfTokenError } from './csrf/csrf-check.js';
export { CsrfToken } from './csrf/csrf-token.js';
export { EnableWebSecurity } from './enable-web-security.js';
export { AuthenticationPrincipal } from './handlers/security-arguments.js';
export { SecurityContextRepository } from './login/security-context-repository.js';
export type { AuthorizationCheck, AuthorizationRules, AuthorizedUrl } from './rules/rule-builder.js';
