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

/** During a transaction, the parent sends `false` this often to show that its event loop is turning. */
export const HEARTBEAT_MS = 50;

/**
 * The app's own driver waits for a lock by blocking the event loop. If this process holds that lock, and waits for
 * the parent's next statement, neither can go on. So when the heartbeat stops, the transaction is rolled back. With
 * each further statement it is run again from its start, and goes on only if every answer is the same as before.
 */
const GIVING_WAY = `
const ROLLBACK = { sql: 'rollback' };
let log = [];
let size = 0;
let hasGivenWay = false;
let silence;

function transact(statement) {
  const isSame = ([earlier, answer]) => require('node:util').isDeepStrictEqual(attempt(run, earlier), answer);
  if (hasGivenWay && statement.sql !== 'rollback' && !log.every(isSame)) {
    attempt(run, ROLLBACK);
    return { error: { name: 'SqliteError', code: 'SQLITE_BUSY', message: 'another connection wrote meanwhile' } };
  }
  const answer = attempt(run, statement);
  size = connection.inTransaction ? size + 10 + statement.parameters.length + (answer.rows?.length ?? 0) : 0;
  // A large transaction, such as an import, would take too long to repeat. It keeps the lock.
  if (size > 0 && size < 3000) log.push([statement, answer]);
  else log = [];
  // The app is likely to write again, so from now on the lock is not held between statements.
  hasGivenWay &&= log.length > 0;
  if (hasGivenWay) attempt(run, ROLLBACK);
  return answer;
}

function listenForHeartbeat() {
  clearTimeout(silence);
  silence = null;
  if (log.length === 0 || hasGivenWay) return;
  const giveWay = () => {
    if (silence !== timer) return;
    attempt(run, ROLLBACK);
    hasGivenWay = true;
  };
  // Messages that are waiting go first, in case it was this process that stood still.
  const timer = (silence = setTimeout(setImmediate, ${HEARTBEAT_MS * 10}, giveWay).unref());
}`;

/** The program of a child process, which ends when its channel closes. It is text, so that a bundler takes it along unchanged. */
export const CHILD_PROGRAM = String.raw`
process.title = 'baton-sqlite';
const statements = new Map();
let connection;
${GIVING_WAY}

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
  if (statement.reader) return { rows: statement.all(values) };
  // After any other statement, these are still those of an earlier one.
  const { changes, lastInsertRowid } = statement.run(values);
  if (/^\s*(insert|replace)/i.test(sql)) return { rows: [], changes, lastInsertRowid };
  return /^\s*(update|delete|with)/i.test(sql) ? { rows: [], changes } : { rows: [] };
}

function attempt(work, message) {
  try {
    return work(message);
  } catch (error) {
    statements.clear();
    return { error: { ...error, name: error.name, message: error.message } };
  }
}

process.on('message', (message) => {
  if (message) process.send(connection ? transact(message) : attempt(open, message));
  listenForHeartbeat();
});
// libsql does not really close, which would leave what was saved in the write-ahead log alone.
process.on('disconnect', () => connection?.exec('pragma wal_checkpoint(passive)'));
// Ctrl-C reaches the whole group of processes, while the parent may still have requests to finish.
process.on('SIGINT', () => {});`;
