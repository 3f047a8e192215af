import type { Filter } from '@vernal/web';
import type { HelmetOptions } from 'helmet';
import type { Authorizer } from '../../authorization/authorizer.js';
import { misconfigured, RequestMatcher } from '../rules/request-matcher.js';
import { type AuthorizationRules, RuleBuilder } from '../rules/rule-builder.js';
import type {
  CsrfOptions,
  ExceptionHandlingOptions,
  FormLoginOptions,
  LogoutOptions,
  ResourceServerOptions,
} from './chain-options.js';
import type { Chain, FormLogin, SecurityFilterChain } from './security-filter-chain.js';
import { headerWriter } from './security-headers.js';

/** Builds one `SecurityFilterChain`. Ask for it as a parameter of a `@Bean` method; each gets a new one. */
export class HttpSecurity {
  readonly #rules: RuleBuilder;
  readonly #onBuilt: (chain: Chain) => void;
  readonly #filters: Filter[] = [];
  #matcher: RequestMatcher | undefined;
  #form: FormLogin | undefined;
  #logout: LogoutOptions | false | undefined;
  #basic: Chain['basic'];
  #bearer: Chain['bearer'];
  #stateless: boolean | undefined;
  #csrf: CsrfOptions | false | undefined;
  #headers: Readonly<HelmetOptions> | false = {};
  #handlers: ExceptionHandlingOptions = {};

  /** @internal Only the container makes one, so a chain cannot exist where nothing would install it. */
  constructor(authorizer: Authorizer, onBuilt: (chain: Chain) => void) {
    if (!onBuilt)
      throw misconfigured('HttpSecurity cannot be made with `new`. Ask for it as a parameter of a @Bean method.');
    this.#rules = new RuleBuilder(authorizer);
    this.#onBuilt = onBuilt;
  }

  /** Limits the chain to these path patterns. By default it is for every request. */
  securityMatcher(...patterns: string[]): this {
    if (this.#matcher) throw misconfigured('securityMatcher() is called twice. Give all the patterns in one call.');
    this.#matcher = new RequestMatcher(patterns);
    return this;
  }

  /** Adds URL rules. The first that matches decides, and a request that none matches is denied. */
  authorizeHttpRequests(configure: (rules: AuthorizationRules) => unknown): this {
    configure(this.#rules);
    return this;
  }

  /** Logs users in with a form, and keeps the login in the session. It turns on `logout()`. */
  formLogin(options: FormLoginOptions = {}): this {
    const loginPage = endpoint('loginPage', options.loginPage ?? '/login');
    this.#form = {
      loginPage,
      generatesPage: options.loginPage === undefined,
      loginProcessingUrl: endpoint('loginProcessingUrl', options.loginProcessingUrl ?? loginPage),
      defaultSuccessUrl: localUrl('defaultSuccessUrl', options.defaultSuccessUrl ?? '/'),
      failureUrl: localUrl('failureUrl', options.failureUrl ?? `${loginPage}?error`),
      usernameParameter: options.usernameParameter ?? 'username',
      passwordParameter: options.passwordParameter ?? 'password',
    };
    return this;
  }

  /** Ends the session on a POST to `/logout`. `false` turns that off. */
  logout(options: LogoutOptions | false = {}): this {
    this.#logout = options;
    return this;
  }

  /** Accepts HTTP Basic credentials, which are checked on every request. */
  httpBasic({ realm = 'Realm' }: { readonly realm?: string } = {}): this {
    if (/[^ -~]|["\\]/.test(realm)) throw misconfigured('A realm must be ASCII text with no quote or backslash.');
    this.#basic = { realm };
    return this;
  }

  /** Accepts bearer JWTs. Each scope becomes an authority, such as `SCOPE_read`. */
  oauth2ResourceServer(options: ResourceServerOptions = {}): this {
    const { scheme = 'Bearer', converter, principalClaimName, authoritiesClaimName, authorityPrefix } = options;
    if (!/^[\w-]+$/.test(scheme) || /^basic$/i.test(scheme)) {
      throw misconfigured(`The scheme '${scheme}' must be one word, and not Basic.`);
    }
    if (converter && (principalClaimName ?? authoritiesClaimName ?? authorityPrefix) !== undefined) {
      throw misconfigured(
        'With a converter, principalClaimName, authoritiesClaimName and authorityPrefix have no effect.',
      );
    }
    this.#bearer = { ...options, scheme };
    return this;
  }

  /**
   * Adds a filter of your own, which runs after the built-in logins and before the rules. It logs a user in by calling
   * `SecurityContextHolder.runAs(authentication, chain)`.
   */
  addFilter(filter: Filter): this {
    this.#filters.push(filter);
    return this;
  }

  /** `STATELESS` ignores a login that the session holds. It is the default where JWTs are the only way to log in. */
  sessionManagement(options: { readonly sessionCreationPolicy: 'STATELESS' | 'IF_REQUIRED' }): this {
    this.#stateless = options.sessionCreationPolicy === 'STATELESS';
    return this;
  }

  /** Changes where CSRF tokens are needed. `true` asks for one even where no browser credentials are seen; `false` never does. */
  csrf(options: CsrfOptions | boolean = true): this {
    this.#csrf = options === true ? {} : options;
    return this;
  }

  /** Changes the security headers, with Helmet's options. `false` sends none. */
  headers(options: Readonly<HelmetOptions> | false): this {
    this.#headers = options;
    return this;
  }

  /** Replaces the replies to refused requests. */
  exceptionHandling(options: ExceptionHandlingOptions): this {
    this.#handlers = { ...this.#handlers, ...options };
    return this;
  }

  /** Checks the configuration, and gives the chain to return from the `@Bean` method. */
  build(): SecurityFilterChain {
    const form = this.#form;
    if (form && this.#stateless)
      throw misconfigured('formLogin() keeps the login in the session, so it cannot be STATELESS.');
    const matcher = this.#matcher ?? new RequestMatcher(['/**']);
    const ignored = this.#csrf ? this.#csrf.ignoringRequestMatchers : undefined;
    const chain: Chain = {
      description: String(matcher),
      matcher,
      rules: this.#rules.build(),
      form,
      logout: this.#buildLogout(),
      basic: this.#basic,
      bearer: this.#bearer,
      filters: [...this.#filters],
      stateless: this.#stateless ?? (this.#bearer !== undefined && !form && !this.#basic),
      csrf:
        this.#csrf === false
          ? undefined
          : {
              always: form !== undefined || (this.#csrf !== undefined && !ignored),
              ignored: ignored?.length ? new RequestMatcher(ignored) : undefined,
            },
      writeHeaders: this.#headers ? headerWriter(this.#headers) : undefined,
      handlers: this.#handlers,
    };
    this.#onBuilt(chain);
    return chain;
  }

  #buildLogout(): Chain['logout'] {
    const options = this.#logout ?? (this.#form && {});
    if (!options) return undefined;
    const { logoutUrl = '/logout', logoutSuccessUrl = this.#form && `${this.#form.loginPage}?logout` } = options;
    return {
      logoutUrl: endpoint('logoutUrl', logoutUrl),
      logoutSuccessUrl: logoutSuccessUrl && localUrl('logoutSuccessUrl', logoutSuccessUrl),
    };
  }
}

function localUrl(option: string, url: string): string {
  if (/^\/(?![/\\])[!-~]*$/.test(url)) return url;
  throw misconfigured(`${option} must be a URL-encoded path within the application, such as /home, but is '${url}'.`);
}

function endpoint(option: string, path: string): string {
  if (/[?#*{]/.test(path))
    throw misconfigured(`${option} must be a plain path, with no query or wildcard, but is '${path}'.`);
  return localUrl(option, path);
}
