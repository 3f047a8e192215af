import { createRequire } from 'node:module';
import type * as Busboy from '@fastify/busboy';
import type * as Cookie from 'cookie';
import type Cors from 'cors';
import type * as Eta from 'eta';
import type Express from 'express';
import type ExpressSession from 'express-session';
import type * as LruCache from 'lru-cache';
import type Negotiator from 'negotiator';
import type * as Ws from 'ws';

const require = createRequire(import.meta.url);

function lazily<T>(load: () => unknown): () => T {
  let library: T | undefined;
  return () => (library ??= load() as T);
}

/** Together these would be most of a start. Each loads when first needed, without making its caller asynchronous. */
export const libraries = {
  busboy: lazily<typeof Busboy>(() => require('@fastify/busboy')),
  cookie: lazily<typeof Cookie>(() => require('cookie')),
  cors: lazily<typeof Cors>(() => require('cors')),
  eta: lazily<typeof Eta>(() => require('eta')),
  express: lazily<typeof Express>(() => require('express')),
  expressSession: lazily<typeof ExpressSession>(() => require('express-session')),
  lruCache: lazily<typeof LruCache>(() => require('lru-cache')),
  negotiator: lazily<typeof Negotiator>(() => require('negotiator')),
  ws: lazily<typeof Ws>(() => require('ws')),
};
