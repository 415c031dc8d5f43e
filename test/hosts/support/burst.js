import { once } from 'node:events';
import net from 'node:net';
import { text } from 'node:stream/consumers';

const request = (path, connection) => `GET ${path} HTTP/1.1\r\nHost: a\r\nConnection: ${connection}\r\n\r\n`;

/** Connections that a server has accepted, and on which it has answered `/ready`. */
export async function connections(port, count) {
  const sockets = Array.from({ length: count }, () => net.connect(port, '127.0.0.1'));
  await Promise.all(
    sockets.map((socket) => (socket.write(request('/ready', 'keep-alive')), once(socket, 'readable'))),
  );
  for (const socket of sockets) socket.read();
  return sockets;
}

/** Sends `/0`, `/1` and so on in one go, so that the server finds them together. Gives all that follows each head. */
export function burst(sockets, { halfClose = false, after = '' } = {}) {
  return Promise.all(
    sockets.map(async (socket, index) => {
      socket[halfClose ? 'end' : 'write'](request(`/${index}`, 'close') + after);
      const whole = await text(socket);
      return whole.slice(whole.indexOf('\r\n\r\n') + 4);
    }),
  );
}
