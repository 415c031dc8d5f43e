/** The first message to the child. */
export interface Opening {
  /** The file of the package libsql. */
  driver: string;
  address: string;
  busyMs: number;
  parent: number;
}

export interface Statement {
  sql: string;
  parameters: readonly unknown[];
}

/** The child answers each message with one of these. */
export interface Answer {
  error?: { name: string; message: string };
  rows: unknown[];
  changes?: number;
  lastInsertRowid?: number;
}

/** A thread of its own, since an endless statement would never let the main one see that the parent is gone. */
const WATCHDOG = `
const { parent } = require('node:worker_threads').workerData;
setInterval(() => {
  try {
    if (process.ppid === parent) return process.kill(parent, 0);
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 250);`;

/** The program of a child process, which ends when its channel closes. It is text, so that a bundler takes it along unchanged. */
export const CHILD_PROGRAM = `
process.title = 'baton-sqlite';
const statements = new Map();
let connection;

function open({ driver, address, busyMs, parent }) {
  const Database = require('node:module').createRequire(driver)(driver);
  connection = new Database(address, { timeout: busyMs });
  connection.exec('pragma temp_store = file');
  const { Worker } = require('node:worker_threads');
  new Worker(${JSON.stringify(WATCHDOG)}, { eval: true, workerData: { parent } }).unref();
  return { rows: [] };
}

function run({ sql, parameters }) {
  // A prepared statement that finds the file locked is left running, and would block a commit.
  if (/^(begin|commit|rollback)/.test(sql)) return connection.exec(sql), { rows: [] };
  if (statements.size >= 100) statements.clear();
  const statement = statements.get(sql) ?? connection.prepare(sql);
  statements.set(sql, statement);
  const values = parameters.map((value) => (value instanceof Uint8Array ? Buffer.from(value) : value));
  return statement.reader ? { rows: statement.all(values) } : { ...statement.run(values), rows: [] };
}

process.on('message', (message) => {
  try {
    process.send(connection ? run(message) : open(message));
  } catch (error) {
    statements.clear();
    process.send({ error: { ...error, name: error.name, message: error.message } });
  }
});
// libsql does not really close, which would leave what was saved in the write-ahead log alone.
process.on('disconnect', () => connection?.exec('pragma wal_checkpoint(passive)'));
// Ctrl-C reaches the whole group of processes, while the parent may still have requests to finish.
process.on('SIGINT', () => {});`;
