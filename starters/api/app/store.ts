export interface StoredUser {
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

/** Rows by an ID that counts up. */
class Table<Row extends { id: number }> {
  #rows = new Map<number, Row>();
  #lastID = 0;

  add(values: Omit<Row, 'id'>) {
    const row = { ...values, id: ++this.#lastID } as Row;
    this.#rows.set(row.id, row);
    return row;
  }

  all() {
    return [...this.#rows.values()];
  }

  remove(id: number) {
    this.#rows.delete(id);
  }
}

/** Keeps everything in memory. Replace it with a store that talks to your database. */
export class MemoryStore implements Store {
  #users = new Table<StoredUser>();
  #articles = new Table<StoredArticle>();
  #comments = new Table<StoredComment>();

  async addUser(user: Omit<StoredUser, 'id'>) {
    return this.#users.add(user);
  }

  async userByTokenHash(tokenHash: string) {
    return this.#users.all().find((user) => user.tokenHash === tokenHash) ?? null;
  }

  async articles() {
    return this.#articles.all();
  }

  async article(id: number) {
    return this.#articles.all().find((article) => article.id === id) ?? null;
  }

  async addArticle(article: Omit<StoredArticle, 'id'>) {
    return this.#articles.add(article);
  }

  async comments(articleID: number) {
    return this.#comments.all().filter((comment) => comment.articleID === articleID);
  }

  async addComment(comment: Omit<StoredComment, 'id'>) {
    return this.#comments.add(comment);
  }

  async removeComment(id: number) {
    this.#comments.remove(id);
  }

  /** A database would close its connections here. */
  async close() {}
}
