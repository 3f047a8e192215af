// For sibling packages only. Nothing here is promised to users.
export { DefaultAuthenticationManager } from './configuration/default-authentication-manager.js';
export { authoritiesOf } from './users/user-details.js';
