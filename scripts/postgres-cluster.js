// A throwaway PostgreSQL cluster on loopback, made from the installed binaries.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';

/** Debian keeps the server's programs off the PATH, in a folder per version. */
function findBinaries() {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => b - a) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((v) => join(debian, v, 'bin')),
  ];
  const found = folders.find((folder) =>
    ['initdb', 'pg_ctl'].every((name) => existsSync(join(folder, name))),
  );
  if (found) return found;
  throw new Error(
    'PostgreSQL is not installed: there is no initdb on the PATH or under /usr/lib/postgresql. ' +
      'Install it (apt-get install postgresql), or set BATON_POSTGRES_URL to a database to use.',
  );
}

/** PostgreSQL refuses to run as root, so root runs it as the account that its package made. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a cluster and gives its URL. It is stopped and deleted when this process exits. */
export async function startCluster() {
  const [binaries, owner, port] = [findBinaries(), account(), await freePort()];
  const folder = mkdtempSync(join(tmpdir(), 'baton-postgres-'));
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const run = (name, ...args) =>
    execFileSync(join(binaries, name), ['-D', data, ...args], { ...owner, cwd: folder, stdio: 'pipe' });

  process.on('exit', () => {
    if (existsSync(join(data, 'postmaster.pid'))) run('pg_ctl', '-m', 'immediate', 'stop');
    rmSync(folder, { recursive: true, force: true });
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

  const password = randomBytes(16).toString('hex');
  writeFileSync(passwordFile, password);
  if (owner.uid) chownSync(folder, owner.uid, owner.gid);
  run(
    'initdb',
    '-U',
    'baton',
    '-A',
    'scram-sha-256',
    '--pwfile',
    passwordFile,
    '-E',
    'UTF8',
    '--locale=C',
    '-N',
  );
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=200`;
  try {
    run('pg_ctl', '-w', '-l', join(folder, 'log'), '-o', settings, 'start');
  } catch (cause) {
    throw new Error(`PostgreSQL did not start:\n${readFileSync(join(folder, 'log'), 'utf8')}`, { cause });
  }
  return `postgres://baton:${password}@127.0.0.1:${port}/postgres`;
}

/**
 * Starts PgBouncer in transaction mode in front of the database at `url`. It takes no `options` in a URL, so
 * the schema is set on its connections to the server. Gives its own URL, and a function that stops it.
 */
export async function startPooler(url, schema) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const program = folders.map((each) => join(each, 'pgbouncer')).find(existsSync);
  if (!program) throw new Error('PgBouncer is not installed. Install it: apt-get install pgbouncer');
  const [server, owner, port] = [new URL(url), account(), await freePort()];
  const folder = mkdtempSync(join(tmpdir(), 'baton-pgbouncer-'));
  if (owner.uid) chownSync(folder, owner.uid, owner.gid);
  const [user, password] = [server.username, server.password].map(decodeURIComponent);
  writeFileSync(join(folder, 'users'), `"${user}" "${password}"\n`);
  const settings = [
    '[databases]',
    `* = host=${server.hostname} port=${server.port || 5432} connect_query='set search_path = ${schema}'`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = scram-sha-256',
    `auth_file = ${join(folder, 'users')}`,
    'pool_mode = transaction',
    // Each transaction then gets another session than the one before, wherever there are two.
    'server_round_robin = 1',
  ];
  writeFileSync(join(folder, 'settings.ini'), settings.join('\n'));

  const pooler = spawn(program, ['settings.ini'], {
    ...owner,
    cwd: folder,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const stop = () => {
    pooler.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  };
  process.on('exit', stop);
  await new Promise((resolve, reject) => {
    let last = '';
    createInterface(pooler.stderr)
      .on('line', (line) => (last = line).includes('process up') && resolve())
      .on('close', () => reject(new Error(`PgBouncer did not start: ${last}`)));
  });
  return { url: Object.assign(server, { host: `127.0.0.1:${port}`, search: '' }).href, stop };
}
