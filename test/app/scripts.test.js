import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { launch, root } from './club.js';

const { scripts } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

test('no script uses more of a shell than &&, which Windows has too', (t) => {
  for (const [name, script] of Object.entries(scripts))
    for (const command of script.split(' && ')) t.regex(command, /^(?!exec )[\w./: -]+$/, name);
});

for (const [name, environment] of [
  ['start', 'live'],
  ['dev', 'dev'],
]) {
  test(`the server of npm run ${name} stops when the script's shell gets SIGTERM`, async (t) => {
    // The build is left out, since other tests are using it. `true` keeps any shell from replacing itself.
    const command = `${scripts[name].split(' && ').at(-1)} && true`;
    const send = await launch(t, {}, ['sh', '-c', command]).started();
    t.true(send.app.output.includes(`running (${environment})`));
    // The server shares the shell's output, so this waits for both to end.
    await send.app.stop();
    await t.throwsAsync(send('/'), { code: 'ECONNREFUSED' });
  });
}
