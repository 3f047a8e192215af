import { clientAddress } from '../authentication/authentication.js';

const MAX_TEXT_LENGTH = 256;

/** Who did what, and when. Listen for this class to hear every kind. No event holds a password, token or query string. */
export abstract class AuditEvent {
  /** The user's name, or the name that was tried. Undefined if there is none. */
  readonly principal: string | undefined;
  readonly timestamp = new Date();
  /** The client's address, during an HTTP request. */
  readonly remoteAddress = clientAddress();

  constructor(
    readonly type: 'AUTHENTICATION_SUCCESS' | 'AUTHENTICATION_FAILURE' | 'LOGOUT_SUCCESS' | 'AUTHORIZATION_FAILURE',
    principal: string | undefined,
  ) {
    this.principal = principal === undefined ? undefined : oneLine(principal);
  }
}

/** A user logged in. */
export class AuthenticationSuccessEvent extends AuditEvent {
  constructor(principal: string) {
    super('AUTHENTICATION_SUCCESS', principal);
  }
}

/** A login failed, or a bearer token was refused. */
export class AuthenticationFailureEvent extends AuditEvent {
  constructor(
    principal: string | undefined,
    /** The error's code, such as `BAD_CREDENTIALS`. */
    readonly reason: string,
  ) {
    super('AUTHENTICATION_FAILURE', principal);
  }
}

/** A user logged out. */
export class LogoutSuccessEvent extends AuditEvent {
  constructor(principal: string) {
    super('LOGOUT_SUCCESS', principal);
  }
}

/** A guard, a URL rule or the CSRF check refused something. */
export class AuthorizationDeniedEvent extends AuditEvent {
  /** What was asked for: `GET /admin`, or `Contacts.remove()`. */
  readonly resource: string;

  constructor(
    principal: string | undefined,
    resource: string,
    /** The error's code, such as `ACCESS_DENIED`. */
    readonly reason: string,
  ) {
    super('AUTHORIZATION_FAILURE', principal);
    this.resource = oneLine(resource);
  }
}

/** A client chose this text, and it is bound for a log. */
function oneLine(text: string): string {
  return text.slice(0, MAX_TEXT_LENGTH).replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, '\uFFFD');
}
