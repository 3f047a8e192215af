import supertest, { type Agent, type Test } from 'supertest';
import type { MockUser } from '../security/mock-user.js';
import { type MockFilter, type Pretence, PRETENCE_HEADER } from './mock-filter.js';

/** Sends requests through the whole application. Each is a SuperTest request, with `.send()`, `.set()` and `.expect()`. */
export interface MockMvc {
  get(path: string): Test;
  head(path: string): Test;
  post(path: string): Test;
  put(path: string): Test;
  patch(path: string): Test;
  delete(path: string): Test;
  options(path: string): Test;
  /** A client whose requests are made by this user. A text is the username. */
  withUser(user?: MockUser | string): MockMvc;
  /** A client whose requests carry a valid CSRF token. */
  withCsrf(): MockMvc;
  /** A client that keeps cookies from one request to the next, as a browser does. */
  withSession(): MockMvc;
}

export function createMockMvc(
  url: string,
  filter: MockFilter,
  pretence?: Pretence,
  client: Agent = supertest(url),
): MockMvc {
  const key = pretence && filter.admit(pretence);
  const sender =
    (method: 'get' | 'head' | 'post' | 'put' | 'patch' | 'delete' | 'options') =>
    (path: string): Test =>
      key ? client[method](path).set(PRETENCE_HEADER, key) : client[method](path);
  return {
    get: sender('get'),
    head: sender('head'),
    post: sender('post'),
    put: sender('put'),
    patch: sender('patch'),
    delete: sender('delete'),
    options: sender('options'),
    withUser: (user = {}) =>
      createMockMvc(url, filter, { ...pretence, user: typeof user === 'string' ? { username: user } : user }, client),
    withCsrf: () => createMockMvc(url, filter, { ...pretence, csrf: true }, client),
    withSession: () => createMockMvc(url, filter, pretence, supertest.agent(url)),
  };
}
