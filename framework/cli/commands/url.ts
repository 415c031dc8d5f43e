import { BatonError } from '../../errors/baton-error.js';
import type { UrlTarget } from '../../handlers/services.js';
import { hasOwnConverter } from '../../pattern/converters.js';
import type { Values } from '../../pattern/match.js';
import type { Route } from '../../routing/route.js';
import { loadApp, setupOf } from '../app/load.js';
import { APP_OPTIONS, EXIT, JSON_OPTION, UsageError, type Command } from '../command.js';
import type { Setup } from '../../director/setup.js';

export const command: Command = {
  usage: 'NAME [KEY=VALUE…]',
  words: [1, Infinity],
  options: {
    absolute: { help: 'Start with the scheme and host' },
    from: { value: 'URL', help: 'The current URL, which gives the host' },
    format: { value: 'ENDING', help: 'End with an extension such as json' },
    fragment: { value: 'TEXT', help: 'The part after #' },
    ...JSON_OPTION,
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const [name = '', ...pairs] = call.words;
    const texts = readPairs(pairs);
    const setup = setupOf(await loadApp(call, terminal));
    const options = {
      absolute: call.has('absolute'),
      from: call.value('from'),
      format: call.value('format'),
      fragment: call.value('fragment'),
    };
    try {
      const { target, routes } = targetOf(name, setup);
      const url = await setup.linksTo(target).url(target, await valuesOf(texts, routes), options);
      if (call.has('json')) terminal.json({ url });
      else terminal.line(url);
      return EXIT.ok;
    } catch (error) {
      if (!(error instanceof BatonError)) throw error;
      terminal.note(`baton url: ${error.message}`);
      return EXIT.faults;
    }
  },
};

function readPairs(pairs: readonly string[]): Map<string, string[]> {
  const texts = new Map<string, string[]>();
  for (const pair of pairs) {
    const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (key === undefined) throw new UsageError(`a param is KEY=VALUE, not "${pair}".`);
    texts.set(key, [...(texts.get(key) ?? []), value]);
  }
  return texts;
}

/** A rule's name, or else `Class.action`, with the routes that it may use. */
function targetOf(name: string, setup: Setup): { target: UrlTarget; routes: Route[] } {
  const routers = setup.tables;
  const table = routers.find((router) => router.table.has(name))?.table;
  if (table) return { target: { name }, routes: [table.named(name)] };

  const [, className, action = 'index'] = /^(.*?)(?:\.([^.]+))?$/s.exec(name) ?? [];
  const leading = routers.flatMap((router) =>
    router.table.routes.flatMap((route) => {
      const source = router.sourceOf(route);
      return source?.class && [source.name, source.class.name].includes(className ?? '')
        ? [{ route, handler: source.class }]
        : [];
    }),
  );
  const handler = leading[0]?.handler;
  if (handler === undefined) return { target: { name }, routes: [] };
  return {
    target: { handler, action },
    routes: [...leading.map(({ route }) => route), ...setup.actionsOf(handler).patterns.routes],
  };
}

/** A converter formats objects, and a command line has only text, so the text is first read as a URL's would be. */
async function valuesOf(texts: ReadonlyMap<string, string[]>, routes: readonly Route[]): Promise<Values> {
  const variables = routes.flatMap((route) => route.variables).filter(hasOwnConverter);
  const entries = [...texts].map(async ([key, [text = '', ...more]]) => {
    if (more.length > 0) return [key, [text, ...more]];
    const { converter, constraint } = variables.find(({ name }) => name === key) ?? {};
    if (!converter) return [key, text];
    const value: unknown = constraint?.test(text) === false ? null : await converter.parse(text);
    if (value !== null && value !== undefined) return [key, value];
    // Some converters take an ID in place of the object.
    const formatted: unknown = await Promise.resolve()
      .then(() => converter.format(text))
      .catch(() => null);
    if (typeof formatted === 'string' && ((await converter.parse(formatted)) ?? null) !== null)
      return [key, text];
    throw new BatonError(`the converter of "${key}" finds nothing for "${text}".`);
  });
  return Object.fromEntries(await Promise.all(entries)) as Values;
}
