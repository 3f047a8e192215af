import { VernalError } from '@vernal/core';

/** The caller's identity could not be established. Over HTTP it is a 401 or a redirect to the login page. */
export class AuthenticationError extends VernalError {}

/** The user is unknown or the password is wrong. It never says which. */
export class BadCredentialsError extends AuthenticationError {
  constructor() {
    super('BAD_CREDENTIALS', 'The username or password is wrong.');
  }
}

/** The password is right, but the account is disabled. */
export class DisabledError extends AuthenticationError {
  constructor() {
    super('ACCOUNT_DISABLED', 'The account is disabled.');
  }
}

/** The password is right, but the account is locked. */
export class LockedError extends AuthenticationError {
  constructor() {
    super('ACCOUNT_LOCKED', 'The account is locked.');
  }
}

/** Too many logins have failed, and this one came too soon after the last. Over HTTP it is a 429. */
export class LoginThrottledError extends AuthenticationError {
  constructor(readonly retryAfterSeconds: number) {
    super('LOGIN_THROTTLED', `Too many failed logins. Try again in ${retryAfterSeconds} s.`);
  }
}

/** A guard refused a call that nobody is logged in for. */
export class AuthenticationCredentialsNotFoundError extends AuthenticationError {
  constructor(resource: string, options?: { cause?: unknown }) {
    super('AUTHENTICATION_REQUIRED', `${resource} needs a login.`, options);
  }
}

/** A bearer token was refused. The message says why, and never holds any part of the token. */
export class InvalidBearerTokenError extends AuthenticationError {
  constructor(reason: string) {
    super('INVALID_BEARER_TOKEN', reason);
  }
}

/** Credentials could not be judged, because something that the check needs is down. Over HTTP it is a 503. */
export class AuthenticationServiceError extends VernalError {
  constructor(message: string, cause: unknown) {
    super('AUTHENTICATION_UNAVAILABLE', message, { cause });
  }
}
