export { RedisConnectionFailureError } from './connection/redis-errors.js';
