import type { HTTPRequest } from '../../index.js';
import { TOKEN_FIELD } from './token.js';

/** It need not prove that this is a real part: whoever can write a valid token anywhere has one. */
const PART = new RegExp(`name="?${TOKEN_FIELD}"?\\r\\n(?:[^\\r]{1,99}\\r\\n){0,3}\\r\\n([^\\r]{0,99})\\r\\n`);
const LONGEST_PART = 512;

/** Looks for the token in the first `limits.body` bytes of a multipart body, and puts back what it read. */
export function peekAtToken(request: HTTPRequest): Promise<string | null> {
  const req = request.bodyStream;
  if (req.destroyed) return Promise.resolve(null);
  // Node drains only a body that nobody began to read. The rest of this one would block the connection.
  request.onClose(() => req.resume());
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let room = request.settings.limits.body;
    let tail = '';
    const finish = (token: string | null): void => {
      req.off('readable', read).off('end', giveUp).off('close', giveUp);
      // This must happen in the tick of the last read, or the stream would end.
      if (token !== null) req.unshift(Buffer.concat(chunks));
      // The stream notices only in the next tick that it has lost its listener.
      setImmediate(resolve, token);
    };
    const giveUp = (): void => finish(null);
    const read = (): void => {
      for (let chunk; (chunk = req.read() as Buffer | null) !== null;) {
        chunks.push(chunk);
        tail = tail.slice(-LONGEST_PART) + chunk.toString('latin1', 0, room);
        room -= chunk.length;
        const token = PART.exec(tail)?.[1] ?? null;
        if (token === null && room > 0) continue;
        finish(token);
        return;
      }
    };
    req.on('readable', read).on('end', giveUp).on('close', giveUp);
  });
}
