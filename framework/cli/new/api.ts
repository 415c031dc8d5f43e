import { apiHandlers } from './api-handlers.js';
import type { Language } from './language.js';

/** A JSON API with users, a nested resource, a store and tests. */
export function apiFiles(language: Language): Record<string, string> {
  const { ts, ending } = language;
  const inferred = (name: string): string => ts(`export type ${name} = z.infer<typeof ${name}>;\n`);

  return {
    ...apiHandlers(language),

    [`app/director.${ending}`]: `import { Director${ts(', type DirectorOptions, type HTTPRequest')} } from 'koa-baton';
${ts("import type { ApiHandler, State } from './api-handler.js';\n")}import { Articles } from './articles.js';
import { userOf } from './auth.js';
import { MemoryStore${ts(', type Store')} } from './store.js';
import { Users } from './users.js';

/** The API over a store. Each test passes one of its own. */
export function createDirector(store${ts(': Store')}) {
  /** Makes a handler for each request, with the store and that request's state. */
  const inject = (Handler${ts(': new (store: Store, state: State) => ApiHandler')}) => ({
    class: Handler,
    create: async (request${ts(': HTTPRequest')}) => new Handler(store, { user: await userOf(request, store) }),
  });

  return new Director({
    strict: true,
    environment: process.env.BATON_ENV${ts(" as DirectorOptions['environment']")},
    rules: { users: 'Users', articles: 'Articles' },
    handlers: { Users: inject(Users), Articles: inject(Articles) },
    securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
  });
}

const store = new MemoryStore();

export default createDirector(store);

/** "baton serve" calls this on SIGTERM, once the open requests have finished, and waits for it. */
export const onShutdown = () => store.close();
`,

    [`app/api-handler.${ending}`]: `import { RequestHandler } from 'koa-baton';
import { unauthorized } from './auth.js';
${ts(`import type { Store, StoredUser } from './store.js';

/** What is known of one request before any action runs. */
export interface State {
  readonly user: StoredUser | null;
}
`)}
/** The options of an action that needs a user. The guard runs before the body is checked. */
export const SIGNED_IN = { guard: '->isSignedIn', errors: { 401: 'The token is missing or unknown.' } };

/** What all handlers of the API share. One is made for each request. */
export class ApiHandler extends RequestHandler {
${ts('  readonly store: Store;\n  readonly state: State;\n\n')}  constructor(store${ts(': Store')}, state${ts(': State')}) {
    super();
    this.store = store;
    this.state = state;
  }

  /** The current user. Without one, the request ends in 401. */
  get user()${ts(': StoredUser')} {
    if (this.state.user === null) throw unauthorized();
    return this.state.user;
  }

  isSignedIn() {
    return Boolean(this.user);
  }
}
`,

    [`app/auth.${ending}`]: `import { createHash, randomBytes } from 'node:crypto';
import { HTTPError${ts(', type HTTPRequest')} } from 'koa-baton';
${ts("import type { Store } from './store.js';\n")}
const hashOf = (token${ts(': string')}) => createHash('sha256').update(token).digest('hex');

/** Only the hash is stored, so a copy of the data signs nobody in. */
export function newToken() {
  const token = randomBytes(32).toString('base64url');
  return { token, tokenHash: hashOf(token) };
}

/** The user whose token the request bears, or null. */
export async function userOf(request${ts(': HTTPRequest')}, store${ts(': Store')}) {
  const token = /^Bearer +(\\S+)$/i.exec(request.getHeader('authorization') ?? '')?.[1];
  return token === undefined ? null : store.userByTokenHash(hashOf(token));
}

export const unauthorized = () =>
  new HTTPError(401, 'Send a valid token as "Authorization: Bearer <token>".', {
    headers: { 'WWW-Authenticate': 'Bearer' },
  });
`,

    [`app/schemas.${ending}`]: `import { z } from 'zod';

// What the API takes. A request that does not fit gets 400.

export const NewUser = z.object({ name: z.string().trim().min(1).max(60) }).meta({ id: 'NewUser' });
${inferred('NewUser')}
export const NewArticle = z
  .object({ title: z.string().trim().min(1).max(200), text: z.string().max(50_000) })
  .meta({ id: 'NewArticle' });
${inferred('NewArticle')}
export const NewComment = z.object({ text: z.string().trim().min(1).max(2000) }).meta({ id: 'NewComment' });
${inferred('NewComment')}
// What it sends. A member that is not listed here is left out.

export const User = z.object({ id: z.int(), name: z.string() }).meta({ id: 'User' });

export const Session = z.object({ token: z.string(), user: User }).meta({ id: 'Session' });

export const Article = z
  .object({ id: z.int(), title: z.string(), text: z.string(), author: User })
  .meta({ id: 'Article' });

export const Comment = z.object({ id: z.int(), text: z.string(), author: User }).meta({ id: 'Comment' });
`,

    [`app/store.${ending}`]: `${ts(`export interface StoredUser {
  id: number;
  name: string;
  tokenHash: string;
}

export interface StoredArticle {
  id: number;
  title: string;
  text: string;
  author: StoredUser;
}

export interface StoredComment {
  id: number;
  articleID: number;
  text: string;
  author: StoredUser;
}

/** What the handlers need of a database. */
export interface Store {
  addUser(user: Omit<StoredUser, 'id'>): Promise<StoredUser>;
  userByTokenHash(tokenHash: string): Promise<StoredUser | null>;
  articles(): Promise<StoredArticle[]>;
  article(id: number): Promise<StoredArticle | null>;
  addArticle(article: Omit<StoredArticle, 'id'>): Promise<StoredArticle>;
  comments(articleID: number): Promise<StoredComment[]>;
  addComment(comment: Omit<StoredComment, 'id'>): Promise<StoredComment>;
  removeComment(id: number): Promise<void>;
  close(): Promise<void>;
}

`)}/** Rows by an ID that counts up. */
class Table${ts('<Row extends { id: number }>')} {
  #rows = new Map${ts('<number, Row>')}();
  #lastID = 0;

  add(values${ts(": Omit<Row, 'id'>")}) {
    const row = { ...values, id: ++this.#lastID }${ts(' as Row')};
    this.#rows.set(row.id, row);
    return row;
  }

  all() {
    return [...this.#rows.values()];
  }

  remove(id${ts(': number')}) {
    this.#rows.delete(id);
  }
}

/** Keeps everything in memory. Replace it with a store that talks to your database. */
export class MemoryStore${ts(' implements Store')} {
  #users = new Table${ts('<StoredUser>')}();
  #articles = new Table${ts('<StoredArticle>')}();
  #comments = new Table${ts('<StoredComment>')}();

  async addUser(user${ts(": Omit<StoredUser, 'id'>")}) {
    return this.#users.add(user);
  }

  async userByTokenHash(tokenHash${ts(': string')}) {
    return this.#users.all().find((user) => user.tokenHash === tokenHash) ?? null;
  }

  async articles() {
    return this.#articles.all();
  }

  async article(id${ts(': number')}) {
    return this.#articles.all().find((article) => article.id === id) ?? null;
  }

  async addArticle(article${ts(": Omit<StoredArticle, 'id'>")}) {
    return this.#articles.add(article);
  }

  async comments(articleID${ts(': number')}) {
    return this.#comments.all().filter((comment) => comment.articleID === articleID);
  }

  async addComment(comment${ts(": Omit<StoredComment, 'id'>")}) {
    return this.#comments.add(comment);
  }

  async removeComment(id${ts(': number')}) {
    this.#comments.remove(id);
  }

  /** A database would close its connections here. */
  async close() {}
}
`,

    [`test/app.test.${ending}`]: `import assert from 'node:assert/strict';
import test from 'node:test';
import { createDirector } from '../app/director.js';
import { Session } from '../app/schemas.js';
import { MemoryStore } from '../app/store.js';

/** A new API with an empty store, and a client for each of two users. */
async function start() {
  const director = createDirector(new MemoryStore());
  const client = (headers = {}) => (method${ts(': string')}, url${ts(': string')}, body${ts('?: object')}) =>
    director.test(url, { method, body, headers });
  const guest = client();
  const signUp = async (name${ts(': string')}) => {
    const { token } = Session.parse((await guest('POST', '/users', { name })).json());
    return client({ authorization: \`Bearer \${token}\` });
  };
  return { guest, ada: await signUp('Ada'), grace: await signUp('Grace') };
}

const draft = { title: 'Hello', text: 'A first article.' };

test('an article is created, and shows nothing secret of its author', async () => {
  const { guest, ada } = await start();
  const created = await ada('POST', '/articles', draft);
  assert.equal(created.status, 201);
  assert.equal(created.getHeader('location'), '/articles/1');
  assert.deepEqual((await guest('GET', '/articles/1')).json(), { id: 1, ...draft, author: { id: 1, name: 'Ada' } });
});

test('writing needs a token', async () => {
  const { guest, grace } = await start();
  const refused = await guest('POST', '/articles', draft);
  assert.equal(refused.status, 401);
  assert.equal(refused.getHeader('www-authenticate'), 'Bearer');
  assert.deepEqual((await grace('GET', '/users/me')).json(), { id: 2, name: 'Grace' });
});

test('a wrong body gets a problem that names the field', async () => {
  const { ada } = await start();
  const refused = await ada('POST', '/articles', { ...draft, title: ' ' });
  assert.equal(refused.status, 400);
  assert.match(refused.text(), /"field":"title"/);
});

test('a comment belongs to its article, and only its author deletes it', async () => {
  const { guest, ada, grace } = await start();
  await ada('POST', '/articles', draft);
  await ada('POST', '/articles', draft);
  assert.equal((await grace('POST', '/articles/1/comments', { text: 'Welcome' })).status, 201);
  assert.equal((await grace('POST', '/articles/3/comments', { text: 'Hello?' })).status, 404);

  assert.equal((await grace('DELETE', '/articles/2/comments/1')).status, 404);
  assert.equal((await ada('DELETE', '/articles/1/comments/1')).status, 403);
  assert.equal((await grace('DELETE', '/articles/1/comments/1')).status, 204);
  assert.deepEqual((await guest('GET', '/articles/1/comments')).json(), []);
});
`,
  };
}
