import { randomBytes } from 'node:crypto';
import { admin } from '../../admin/index.js';
import { Director } from '../../director.js';
import { remarksOn } from '../../errors/remarks.js';
import { RequestHandler } from '../../handlers/request-handler.js';
import { wholeNumber } from '../arguments.js';
import { EXIT, type Command } from '../command.js';
import { listen } from '../listen.js';
import { SignInLink } from '../sign-in-link.js';

/** Every browser asks for an icon. */
class NoIcon extends RequestHandler {
  index(): null {
    return null;
  }
}

export const command: Command = {
  usage: 'DATABASE',
  words: [1, 1],
  options: {
    port: { value: 'PORT', short: 'p', help: 'The port on 127.0.0.1 (default: PORT, or any free one)' },
    readonly: { help: 'Open the database read-only' },
    'all-schemas': { help: 'Show the tables of every PostgreSQL schema' },
  },

  async run(call, terminal) {
    const port = wholeNumber(call.value('port') ?? (process.env.PORT || '0'), 'the port', 0, 65_535);
    const readonly = call.has('readonly');
    const signIn = new SignInLink();
    const office = await admin(call.words[0] ?? '', {
      guard: (request) => signIn.admits(request),
      readonly,
      schemas: call.has('all-schemas'),
    });
    const director = new Director({
      rules: { office, 'GET /': signIn.handler(office), 'GET favicon.ico': NoIcon },
      secret: randomBytes(32).toString('hex'),
      strict: true,
    });
    try {
      await listen(director, port, '127.0.0.1', (origin) => {
        terminal.line(`Open this link to sign in${readonly ? ' (read-only)' : ''}:`);
        terminal.line(['cyan', signIn.url(origin)]);
        terminal.line([
          'dim',
          'Anyone on this machine who has the link can use it until you stop the server.',
        ]);
        for (const note of remarksOn(office).notes) terminal.line(note);
      });
      return EXIT.ok;
    } finally {
      await office.close();
    }
  },
};
