export type { Pet, Store } from './model.fixture.js';
