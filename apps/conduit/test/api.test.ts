import { randomBytes } from 'node:crypto';
import { tracingChannel } from 'node:diagnostics_channel';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, it } from '@jest/globals';
import { JwtEncoder } from '@vernal/security';
import { bootTest } from '@vernal/test/jest';
import { createTestDatabase, testDialects } from '../../../tools/testing/databases.js';
import { Conduit } from '../src/app.js';

type Method = 'get' | 'post' | 'put' | 'delete';

const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);
const PASSWORD = 'correct horse';
const unique = (stem: string) => `${stem}-${randomBytes(4).toString('hex')}`;

describe.each(testDialects)('Conduit on %s', (dialect) => {
  let database: Awaited<ReturnType<typeof createTestDatabase>>;
  const app = bootTest(Conduit, async () => {
    database = await createTestDatabase(dialect);
    return {
      properties: {
        'vernal.datasource.url': database.url,
        'vernal.migrations.locations': fileURLToPath(new URL('../resources/migrations', import.meta.url)),
        'vernal.security.jwt.secret': randomBytes(32).toString('hex'),
        'vernal.security.login-throttle.initial-delay': '1m',
        'logging.level.root': 'warn',
      },
    };
  });
  afterAll(() => database.drop());

  /** Sends requests under /api, with the token if there is one. */
  function client(token?: string) {
    return (method: Method, path: string, body?: object | string) =>
      app.mockMvc[method](`/api${path}`)
        .set(token ? { Authorization: `Token ${token}` } : {})
        .type('json')
        .send(body);
  }
  const anyone = client();

  async function signUp(stem = 'ada') {
    const username = unique(stem);
    const email = `${username}@example.com`;
    const { body } = await anyone('post', '/users', { user: { username, email, password: PASSWORD } }).expect(201);
    const send = client(body.user.token);
    const write = async (title = 'Notes', tagList?: string[]): Promise<string> => {
      const article = { title, description: 'In short', body: 'At length', tagList };
      return (await send('post', '/articles', { article }).expect(201)).body.article.slug;
    };
    return {
      username,
      email,
      account: body.user,
      send,
      write,
      profile: { username, bio: '', image: '', following: false },
    };
  }

  const logIn = (email: string, password: string) => anyone('post', '/users/login', { user: { email, password } });
  const slugsOf = ({ body }: { body: { articles: { slug: string }[] } }) => body.articles.map(({ slug }) => slug);

  describe('accounts', () => {
    it('registers, logs in and knows the current user', async () => {
      const { username, email, account } = await signUp();
      const expected = { username, email, bio: '', image: '', token: expect.any(String) };
      expect(account).toEqual(expected);
      const { body } = await logIn(email.toUpperCase(), PASSWORD).expect(200);
      expect((await client(body.user.token)('get', '/user').expect(200)).body).toEqual({ user: expected });
    });

    it('changes only what is sent, and keeps the token good', async () => {
      const { email, send } = await signUp();
      const username = unique('Zoë');
      await send('put', '/user', { user: { bio: 'Counts 🐑', image: 'a.png', id: 1, passwordHash: '{noop}x' } }).expect(
        200,
      );
      await logIn(email, PASSWORD).expect(200);
      await send('put', '/user', { user: { username, password: 'battery staple', image: null } }).expect(200);
      expect((await send('get', '/user')).body.user).toMatchObject({ username, email, bio: 'Counts 🐑', image: '' });
      await logIn(email, PASSWORD).expect(401);
      await logIn(email, 'battery staple').expect(200);
    });

    it('refuses a name or an address that is taken, also in a race', async () => {
      const [ada, bob] = [await signUp(), await signUp('bob')];
      await bob
        .send('put', '/user', { user: { email: ada.email.toUpperCase() } })
        .expect(422, { errors: { body: ['email is already taken'] } });
      await bob.send('put', '/user', { user: { username: ada.username } }).expect(422);
      const user = { username: unique('twin'), email: `${unique('twin')}@example.com`, password: PASSWORD };
      const replies = await Promise.all([1, 2, 3].map(() => anyone('post', '/users', { user })));
      expect(replies.map(({ status }) => status).sort()).toEqual([201, 422, 422]);
    });

    it('answers an unknown user like a wrong password, and slows guessing', async () => {
      const { email } = await signUp();
      const unknown = await logIn('nobody@example.com', 'guess').expect(401);
      for (let guess = 0; guess < 5; guess++) await logIn(email, 'guess').expect(401, unknown.body);
      await logIn(email, PASSWORD).expect(429);
    });

    it('needs a genuine token of an existing user', async () => {
      const orphan = await app.getBean(JwtEncoder).encode({ sub: '999999' });
      for (const token of [undefined, 'not.a.token', orphan]) await client(token)('get', '/user').expect(401);
      const guarded: [Method, string][] = [
        ['put', '/user'],
        ['get', '/articles/feed'],
        ['post', '/articles'],
        ['put', '/articles/a'],
        ['delete', '/articles/a'],
        ['post', '/articles/a/favorite'],
        ['post', '/articles/a/comments'],
        ['delete', '/articles/a/comments/1'],
        ['post', '/profiles/a/follow'],
      ];
      for (const [method, path] of guarded) await anyone(method, path).expect(401);
    });
  });

  it('follows and unfollows, however often it is asked', async () => {
    const [ada, bob] = [await signUp(), await signUp('bob')];
    const path = `/profiles/${bob.username}`;
    const followed = { profile: { ...bob.profile, following: true } };
    await Promise.all([1, 2, 3].map(() => ada.send('post', `${path}/follow`).expect(200, followed)));
    await ada.send('get', path).expect(200, followed);
    await anyone('get', path).expect(200, { profile: bob.profile });
    await ada.send('delete', `${path}/follow`).expect(200, { profile: bob.profile });
    await ada.send('get', path).expect(200, { profile: bob.profile });
    await bob.send('post', `${path}/follow`).expect(422);
    await anyone('get', '/profiles/nobody').expect(404, { errors: { body: ['profile not found'] } });
  });

  describe('articles', () => {
    it('are written, read, changed and deleted', async () => {
      const ada = await signUp();
      const slug = await ada.write('Crème brûlée, at home!', ['sweet', 'eggs', ' sweet ', 'Sweet']);
      const { article } = (await anyone('get', `/articles/${slug}`).expect(200)).body;
      expect(article).toEqual({
        slug: expect.stringMatching(/^creme-brulee-at-home-\w+$/),
        title: 'Crème brûlée, at home!',
        description: 'In short',
        body: 'At length',
        tagList: ['Sweet', 'eggs', 'sweet'],
        createdAt: TIME,
        updatedAt: article.createdAt,
        favorited: false,
        favoritesCount: 0,
        author: ada.profile,
      });

      const edited = await ada.send('put', `/articles/${slug}`, { article: { body: 'Longer' } }).expect(200);
      expect(edited.body.article).toEqual({ ...article, body: 'Longer', updatedAt: TIME });
      const renamed = await ada
        .send('put', `/articles/${slug}`, { article: { title: 'Flan', tagList: ['eggs', 'milk'] } })
        .expect(200);
      const path = `/articles/${renamed.body.article.slug}`;
      expect((await anyone('get', path)).body.article).toMatchObject({
        slug: expect.stringMatching(/^flan-/),
        tagList: ['eggs', 'milk'],
      });

      await ada.send('post', `${path}/favorite`).expect(200);
      await ada.send('post', `${path}/comments`, { comment: { body: 'Mine' } }).expect(200);
      await ada.send('delete', path).expect(204);
      await anyone('get', path).expect(404);
    });

    it('are changed by their author alone', async () => {
      const [ada, bob] = [await signUp(), await signUp('bob')];
      const path = `/articles/${await ada.write()}`;
      await bob.send('put', path, { article: { body: 'Defaced' } }).expect(403);
      await bob.send('delete', path).expect(403, { errors: { body: ['only its author may do this'] } });
      expect((await anyone('get', path)).body.article.body).toBe('At length');
    });

    it('count each fan once', async () => {
      const [ada, bob] = [await signUp(), await signUp('bob')];
      const path = `/articles/${await ada.write()}`;
      const replies = await Promise.all([ada, bob, bob].map(({ send }) => send('post', `${path}/favorite`)));
      expect(replies.map(({ body }) => body.article.favorited)).toEqual([true, true, true]);
      expect((await bob.send('get', path)).body.article).toMatchObject({ favorited: true, favoritesCount: 2 });
      expect((await bob.send('delete', `${path}/favorite`)).body.article).toMatchObject({
        favorited: false,
        favoritesCount: 1,
      });
    });

    it('are listed newest first, filtered and paged, without their bodies', async () => {
      const [ada, bob] = [await signUp(), await signUp('bob')];
      const tag = unique('tag');
      const [first, second, third] = [
        await ada.write('One', [tag, 'other']),
        await bob.write('One', [tag]),
        await ada.write('Three'),
      ];
      await bob.send('post', `/articles/${first}/favorite`);
      await bob.send('post', `/profiles/${ada.username}/follow`);

      expect(slugsOf(await anyone('get', '/articles?limit=3'))).toEqual([third, second, first]);
      expect(slugsOf(await anyone('get', `/articles?tag=${tag}`))).toEqual([second, first]);
      expect(slugsOf(await anyone('get', `/articles?author=${ada.username}&tag=${tag}`))).toEqual([first]);
      expect(slugsOf(await anyone('get', `/articles?favorited=${bob.username}`))).toEqual([first]);
      await anyone('get', '/articles?author=nobody').expect(200, { articles: [], articlesCount: 0 });
      await ada.send('get', '/articles/feed').expect(200, { articles: [], articlesCount: 0 });
      const { body } = await bob.send('get', '/articles/feed?offset=1&limit=1').expect(200);
      expect(body).toMatchObject({
        articles: [{ slug: first, tagList: ['other', tag], favorited: true, author: { following: true } }],
        articlesCount: 2,
      });
      expect(body.articles[0]).not.toHaveProperty('body');
      expect((await anyone('get', '/tags')).body.tags).toContain(tag);
    });

    it('are listed in as many queries, however many there are', async () => {
      const authors = [await signUp(), await signUp(), await signUp()];
      for (const { write } of authors) for (const title of 'abcde') await write(title, [unique('tag')]);
      const queriesFor = async (limit: number): Promise<number> => {
        let queries = 0;
        const count = () => void queries++;
        const { start } = tracingChannel('vernal.jdbc.query');
        start.subscribe(count);
        const reply = await authors[0]!.send('get', `/articles?limit=${limit}`);
        start.unsubscribe(count);
        expect(reply.body.articles).toHaveLength(limit);
        return queries;
      };
      expect([await queriesFor(1), await queriesFor(14)]).toEqual([7, 7]);
    });
  });

  it('keeps comments with their article, and lets only their author delete them', async () => {
    const [ada, bob] = [await signUp(), await signUp('bob')];
    const [path, elsewhere] = [`/articles/${await ada.write()}/comments`, `/articles/${await ada.write()}/comments`];
    const { comment } = (await bob.send('post', path, { comment: { body: 'Well put' } }).expect(200)).body;
    expect(comment).toEqual({
      id: expect.any(Number),
      body: 'Well put',
      createdAt: TIME,
      updatedAt: TIME,
      author: bob.profile,
    });
    await anyone('get', path).expect(200, { comments: [comment] });
    await ada.send('delete', `${path}/${comment.id}`).expect(403);
    await bob.send('delete', `${elsewhere}/${comment.id}`).expect(404);
    await bob.send('delete', `${path}/${comment.id}`).expect(204);
    await anyone('get', path).expect(200, { comments: [] });
    await anyone('get', '/articles/absent/comments').expect(404);
  });

  it("answers bad input with 422 in the contract's format, naming the field", async () => {
    const ada = await signUp();
    const article = { title: 'a', description: 'b', body: 'c' };
    const cases: [Method, string, object | string | undefined, RegExp][] = [
      ['post', '/users', {}, /^user /],
      ['post', '/users', { user: { username: 'a/b', email: 'a@example.com', password: 'x' } }, /^user\.username /],
      ['post', '/users', { user: { username: 'a', email: 'a', password: 'x' } }, /^user\.email /],
      ['post', '/users', '{"user":', /JSON/],
      ['put', '/user', { user: {} }, /a field to change/],
      ['put', '/user', { user: { email: null } }, /^user\.email /],
      ['put', '/user', { user: { password: '' } }, /^user\.password /],
      ['post', '/articles', { article: { ...article, title: ' ' } }, /^article\.title /],
      ['post', '/articles', { article: { ...article, title: 'x'.repeat(256) } }, /^article\.title /],
      ['post', '/articles', { article: { ...article, body: 'a\0b' } }, /^article\.body /],
      ['post', '/articles', { article: { ...article, tagList: [1] } }, /^article\.tagList\[0\] /],
      ['post', '/articles', { article: { ...article, tagList: ['x'.repeat(65)] } }, /^article\.tagList /],
      ['get', '/articles?limit=0', undefined, /^limit /],
      ['get', '/articles?offset=1.5', undefined, /^offset /],
      ['get', '/articles?offset=1e30', undefined, /^offset /],
      ['get', '/articles?tag=%00', undefined, /^tag /],
      ['delete', '/articles/a/comments/one', undefined, /^id /],
    ];
    for (const [method, path, body, message] of cases) {
      const reply = await ada.send(method, path, body);
      expect([path, reply.status, reply.body]).toEqual([
        path,
        422,
        { errors: { body: [expect.stringMatching(message)] } },
      ]);
    }
  });

  it('lets a front end on another origin call it', async () => {
    const preflight = {
      Origin: 'https://front.example',
      'Access-Control-Request-Method': 'PUT',
      'Access-Control-Request-Headers': 'authorization',
    };
    const { headers } = await app.mockMvc.options('/api/user').set(preflight);
    expect(headers).toMatchObject({
      'access-control-allow-origin': '*',
      'access-control-allow-headers': 'authorization',
    });
  });
});
