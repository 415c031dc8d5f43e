import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { Database } from './database.js';

const derive = promisify<string, string, number, Buffer>(scrypt);

export const SESSION_MS = 12 * 60 * 60 * 1000;

/** The club's one administrator, and the secret that signs cookies and form tokens. */
export class Account {
  static async open(db: Database, password: string | undefined): Promise<Account> {
    const secret = await keep(db, 'secret', randomBytes(32).toString('base64url'));
    return new Account(db, secret, password === undefined ? null : await hashOf(password, secret));
  }

  private constructor(
    private readonly db: Database,
    readonly secret: string,
    /** Of the password from the environment, which takes the place of a stored one. */
    private readonly givenHash: string | null,
  ) {}

  /** Makes a password if there is none. Only its hash is kept, so this is the one time that it can be shown. */
  async generatePassword(): Promise<string | null> {
    if ((await this.#hash()) !== null) return null;
    const password = randomBytes(10).toString('hex');
    const hash = await hashOf(password, this.secret);
    return (await keep(this.db, 'password', hash)) === hash ? password : null;
  }

  async accepts(password: string): Promise<boolean> {
    const [wanted, offered] = await Promise.all([this.#hash(), hashOf(password, this.secret)]);
    return wanted !== null && timingSafeEqual(Buffer.from(wanted), Buffer.from(offered));
  }

  /** Gives the token of a new session. */
  async startSession(): Promise<string> {
    const token = randomBytes(24).toString('base64url');
    const session = { id: await this.#sessionID(token), expires: Date.now() + SESSION_MS };
    await this.db.deleteFrom('sessions').where('expires', '<', Date.now()).execute();
    await this.db.insertInto('sessions').values(session).execute();
    return token;
  }

  async hasSession(token: string): Promise<boolean> {
    const id = await this.#sessionID(token);
    const session = await this.db.selectFrom('sessions').selectAll().where('id', '=', id).executeTakeFirst();
    return session !== undefined && session.expires > Date.now();
  }

  async endSession(token: string): Promise<void> {
    const id = await this.#sessionID(token);
    await this.db.deleteFrom('sessions').where('id', '=', id).execute();
  }

  /** It depends on the password, so a new password signs everyone out. */
  async #sessionID(token: string): Promise<string> {
    return createHash('sha256')
      .update(`${token} ${(await this.#hash()) ?? ''}`)
      .digest('hex');
  }

  async #hash(): Promise<string | null> {
    return this.givenHash ?? (await read(this.db, 'password'));
  }
}

async function hashOf(password: string, salt: string): Promise<string> {
  return (await derive(password.normalize(), salt, 32)).toString('hex');
}

async function read(db: Database, name: string): Promise<string | null> {
  const row = await db.selectFrom('secrets').select('value').where('name', '=', name).executeTakeFirst();
  return row?.value ?? null;
}

/** Stores a value unless there is one by that name, and gives whichever stays. */
async function keep(db: Database, name: string, value: string): Promise<string> {
  await db.insertInto('secrets').orIgnore().values({ name, value }).execute();
  return (await read(db, name)) ?? value;
}
