// Debian's own Apache and nginx, each with a configuration of its own on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

/** Gives the status and `Location` of one request. It follows no redirect. */
function ask({ port, agent }, host, path) {
  return new Promise((resolve, reject) => {
    get({ host: '127.0.0.1', port, path, headers: { host }, agent }, (response) => {
      resolve({ status: response.resume().statusCode, location: response.headers.location ?? null });
    }).on('error', reject);
  });
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** `prepare` writes the configuration into a folder, and gives the program's arguments. */
async function start(program, prepare) {
  const folder = mkdtempSync(join(tmpdir(), 'baton-server-'));
  // Started by root, the workers run as another user.
  chmodSync(folder, 0o755);
  mkdirSync(join(folder, 'site'));
  const port = await freePort();
  const client = { port, agent: new Agent({ keepAlive: true, maxSockets: 2 }) };
  // The server must end even if the test is killed.
  const command = ['--pdeathsig', 'TERM', program, ...prepare(folder, port)];
  // Apache signals its whole process group when it stops.
  const child = spawn('setpriv', command, {
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: true,
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await once(child, 'spawn');
  const closed = once(child, 'close');
  const stop = async () => {
    client.agent.destroy();
    child.kill();
    await closed;
    rmSync(folder, { recursive: true, force: true });
  };
  while (!(await ask(client, 'localhost', '/').catch(() => null))) {
    if (child.exitCode !== null || child.signalCode !== null) {
      await stop();
      throw new Error(`${program} did not start: ${log}`);
    }
    await setTimeout(10);
  }
  return { ask: (host, path) => ask(client, host, path), stop };
}

/** Serves an empty site with this `.htaccess`. */
export const startApache = (htaccess) =>
  start('/usr/sbin/apache2', (folder, port) => {
    const modules = ['mpm_prefork', 'authz_core', 'alias', 'rewrite'];
    writeFileSync(join(folder, 'site/.htaccess'), htaccess);
    writeFileSync(
      join(folder, 'httpd.conf'),
      `${modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
      ServerName localhost
      Listen 127.0.0.1:${port}
      User #65534
      Group #65534
      StartServers 2
      MaxKeepAliveRequests 0
      DefaultRuntimeDir ${folder}
      PidFile ${folder}/pid
      ErrorLog ${folder}/log
      DocumentRoot ${folder}/site
      <Directory ${folder}/site>
        AllowOverride All
      </Directory>\n`,
    );
    return ['-d', folder, '-f', join(folder, 'httpd.conf'), '-DFOREGROUND'];
  });

/** Serves an empty site. `blocks` stand in the `http` block, and each `listen 80` in them gets the test's port. */
export const startNginx = (blocks) =>
  start('/usr/sbin/nginx', (folder, port) => {
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
    writeFileSync(
      join(folder, 'nginx.conf'),
      `daemon off; master_process off; pid ${folder}/pid; events {}
      http {
        access_log off; port_in_redirect off; root ${folder}/site;
        ${temporary.map((name) => `${name}_temp_path ${folder}/${name};`).join(' ')}
        ${blocks.replaceAll('listen 80', `listen 127.0.0.1:${port}`)}
      }\n`,
    );
    return ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
  });
