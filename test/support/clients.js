import http from 'node:http';
import http2 from 'node:http2';
import { Readable } from 'node:stream';

/**
 * Serves a listener on loopback over HTTP/1.1 or HTTP/2 until the test ends. The function that it gives starts
 * a request, and gives `{ status, headers, body, leave }` as soon as the headers are in.
 */
export async function connect(t, listener, version = '1.1') {
  const server = (version === '2' ? http2 : http).createServer(listener);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const session = version === '2' ? http2.connect(origin).on('error', () => {}) : null;
  t.teardown(() => {
    session?.destroy();
    server.close();
    server.closeAllConnections?.();
  });
  return (path, { body, method = body === undefined ? 'GET' : 'POST', headers = {}, signal } = {}) =>
    new Promise((resolve, reject) => {
      const request = session
        ? session.request({ ':path': path, ':method': method, ...headers }, { signal })
        : http.request(origin, { path, method, headers, agent: false, signal });
      const leave = () => (session ? request.close(http2.constants.NGHTTP2_CANCEL) : request.destroy());
      request.on('error', reject).on('response', (head) => {
        if (session) resolve({ status: head[':status'], headers: head, body: request, leave });
        else
          resolve({
            status: head.statusCode,
            message: head.statusMessage,
            headers: head.headers,
            body: head,
            leave,
          });
      });
      request.on('close', () => reject(new Error('The connection closed without an answer.')));
      if (!request.writableEnded) request.end(body);
    });
}

/** The same for a Fetch handler, which is called as a runtime would call it. */
export function connectToFetch(handler) {
  return async (path, { body, method = body === undefined ? 'GET' : 'POST', headers, signal } = {}) => {
    const response = await handler(new Request(`http://127.0.0.1${path}`, { method, headers, body, signal }));
    signal?.throwIfAborted();
    const stream = response.body ? Readable.fromWeb(response.body) : Readable.from([]);
    const cookies = response.headers.getSetCookie();
    return {
      status: response.status,
      headers: {
        ...Object.fromEntries(response.headers),
        ...(cookies.length > 0 && { 'set-cookie': cookies }),
      },
      body: stream.on('error', () => {}),
      leave: () => stream.destroy(),
    };
  };
}

/** The rest of a body, and whether it arrived whole. */
export async function readAll(body) {
  const chunks = [];
  try {
    for await (const chunk of body) chunks.push(chunk);
    return { bytes: Buffer.concat(chunks), isWhole: !body.rstCode };
  } catch {
    return { bytes: Buffer.concat(chunks), isWhole: false };
  }
}

/** Waits for a stream of any library to close. Unlike `events.once`, it takes an error as a way to get there. */
export const closing = (stream) =>
  new Promise((resolve) => (stream.destroyed ? resolve() : stream.on('close', resolve)));

/** A promise and its `resolve`. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}
