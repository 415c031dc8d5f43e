import http from 'node:http';
import { getRequestListener } from '@hono/node-server';
import test from 'ava';
import Koa from 'koa';
import { Director } from 'koa-baton';

/** A logger that keeps its lines. */
export function memoryLogger() {
  const lines = [];
  return { lines, error: (line) => lines.push(line), warn: (line) => lines.push(line) };
}

/** Serves a listener on loopback until the test ends, and gives a function that sends a path as it is spelled. */
export async function serve(t, listener) {
  const server = http.createServer(listener);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.teardown(() => server.close().closeAllConnections());
  return Object.assign(sender(server.address().port), { server });
}

/** Sends requests to a port on loopback, one connection each. */
export function sender(port) {
  const send = (path, { body, method = body === undefined ? 'GET' : 'POST', headers = {} } = {}) =>
    new Promise((resolve, reject) => {
      const length =
        body === undefined || headers['transfer-encoding']
          ? {}
          : { 'content-length': Buffer.byteLength(body) };
      const request = http.request({
        host: '127.0.0.1',
        port,
        path,
        method,
        headers: { ...length, ...headers },
        agent: false,
      });
      request.on('error', reject).on('response', (response) => {
        response
          .toArray()
          .then(
            (chunks) => resolve(answer(response.statusCode, response.headers, Buffer.concat(chunks))),
            reject,
          );
      });
      // A server may close the connection on the rest of a body that it has already refused.
      request.on('socket', (socket) => socket.on('error', () => {}));
      request.end(body);
    });
  return Object.assign(send, { port });
}

function answer(status, headers, bytes) {
  const text = bytes.toString();
  return { status, headers, bytes, text, json: () => JSON.parse(text) };
}

/** A Fetch handler behind a socket, with Node's own `Request` and `Response`. */
export const fetchListener = (handler) => getRequestListener(handler, { overrideGlobalObjects: false });

const hosts = {
  koa: (t, director) => serve(t, new Koa().use(director.middleware()).callback()),
  listener: (t, director) => serve(t, director.listener()),
  fetch: (t, director) => serve(t, fetchListener(director.fetchHandler())),
  'test()': (_t, director) => async (path, options) => {
    const response = await director.test(path, options);
    return answer(response.status, response.headers, Buffer.from(response.body ?? ''));
  },
};

const onHosts = (names) => (title, implementation) => {
  for (const name of names) {
    test(`${title} [${name}]`, (t) =>
      implementation(t, async (options) => {
        const logger = memoryLogger();
        const director = new Director({ logger, ...options });
        return Object.assign(await hosts[name](t, director), { director, host: name, log: logger.lines });
      }));
  }
};

/** Declares a test for each host. Its second argument starts a Director there and gives the `send` function. */
export const testEachHost = onHosts(Object.keys(hosts));

/** The same, for behaviour that needs a real connection. */
export const testEachServer = onHosts(['koa', 'listener', 'fetch']);

/** A Director that logs nothing. */
export const quietDirector = (options) => new Director({ logger: memoryLogger(), ...options });
