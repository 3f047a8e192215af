export { createKysely } from './kysely/create-kysely.js';
