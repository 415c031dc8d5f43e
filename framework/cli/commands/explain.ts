import { explainRun, outcomeTitle, explainDryRun, withoutBase } from '../../inspect/explain/explain.js';
import { noteLine, stageTitle, type Explanation } from '../../inspect/explain/explanation.js';
import { Locator } from '../../inspect/locate.js';
import { isMethod } from '../../pattern/methods.js';
import { directorIn, prepareApp, setupOf } from '../app/load.js';
import { APP_OPTIONS, EXIT, JSON_OPTION, UsageError, type Call, type Command } from '../command.js';
import { inert, type Span, type Style, type Terminal } from '../terminal.js';

export const command: Command = {
  usage: '[METHOD] URL',
  words: [1, 2],
  options: {
    run: { help: 'Send the request, so that its actions run, and trace the real dispatcher' },
    header: { value: '"NAME: VALUE"', short: 'H', multiple: true, help: 'Add a header' },
    data: { value: 'TEXT', short: 'd', help: 'With --run, send a body: JSON, or else a form' },
    ...JSON_OPTION,
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const { url, ...request } = requestOf(call);
    const file = prepareApp(call);
    terminal.divertApp();
    const setup = setupOf(await directorIn(file));
    const options = { ...request, locator: new Locator(file) };
    const explanation = await (call.has('run') ? explainRun : explainDryRun)(
      setup,
      withoutBase(url, setup.settings.basePath),
      options,
    );
    if (call.has('json')) terminal.json(explanation);
    else print(explanation, terminal);
    return (explanation.outcome.status ?? 0) >= 400 ? EXIT.faults : EXIT.ok;
  },
};

function requestOf(call: Call): {
  method: string;
  url: string;
  headers: Record<string, string>;
  body?: string;
} {
  const body = call.value('data');
  const [url = '', method = body === undefined ? 'GET' : 'POST'] = call.words.toReversed();
  if (!isMethod(method)) throw new UsageError(`"${method}" is not an HTTP method.`);
  if (call.words.length === 1 && url === url.toUpperCase() && isMethod(url))
    throw new UsageError(`a URL must follow ${url}.`);
  if (body !== undefined && !call.has('run')) throw new UsageError('only --run reads a body.');
  const type = /^\s*[{[]/.test(body ?? '') ? 'application/json' : 'application/x-www-form-urlencoded';
  const headers = call.values('header').map((line): [string, string] => {
    const [, name, value = ''] = /^([\w!#$%&'*+.^`|~-]+):(.*)$/.exec(line) ?? [];
    if (name === undefined) throw new UsageError(`a header is "Name: value", not "${line}".`);
    return [name.toLowerCase(), value.trim()];
  });
  return {
    method,
    url,
    body,
    headers: { ...(body !== undefined && { 'content-type': type }), ...Object.fromEntries(headers) },
  };
}

const COLOURS = { '✓': 'green', '✗': 'red', '?': 'yellow', '·': 'dim' } satisfies Record<string, Style>;

function print(
  { method, url, stages, outcome, hints, assumptions, ran }: Explanation,
  terminal: Terminal,
): void {
  terminal.line(['bold', `${method} ${url}`]);
  terminal.line();
  const lines = stages.flatMap(({ notes }) => notes.map(noteLine));
  const width = Math.min(40, Math.max(0, ...lines.map(({ subject }) => inert(subject).length)));
  for (const stage of stages) {
    const isSilent =
      stage.type === 'router' &&
      stage.notes.length === 0 &&
      (stage !== stages.at(-1) || outcome.status === 404);
    const isForwarding = stages[stages.indexOf(stage) + 1]?.type === 'forward';
    terminal.line(['cyan', stageTitle(stage)], ['dim', isSilent && !isForwarding ? '  nothing' : '']);
    for (const { mark, subject, detail, params = [], source } of stage.notes.map(noteLine)) {
      const text = [inert(subject).padEnd(width), detail, ...params].join('  ');
      const where: Span[] = source === null ? [] : [['dim', `${detail && '  '}${source}`]];
      terminal.line('  ', [COLOURS[mark], mark], ' ', mark === '·' ? ['dim', text] : text, ...where);
    }
  }
  const colour = outcome.type === 'unknown' ? 'yellow' : (outcome.status ?? 0) >= 400 ? 'red' : 'green';
  terminal.line();
  terminal.line([colour, `${outcomeTitle(outcome)}:`], ` ${outcome.text}`);
  for (const { text } of hints) terminal.line(`  ${text}`);
  if (ran) return;
  terminal.line();
  terminal.line([
    'dim',
    `No action ran; --run sends the request.${assumptions.length > 0 ? ' This assumes that:' : ''}`,
  ]);
  for (const assumption of assumptions) terminal.line(['dim', `  - ${assumption}`]);
}
