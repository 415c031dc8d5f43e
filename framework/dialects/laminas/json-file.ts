import { readFileSync } from 'node:fs';
import { decode } from '../../config/yaml/decode.js';
import { displayPath, reading } from '../../config/yaml/read.js';
import { BatonError } from '../../errors/baton-error.js';
import type { Values } from '../../pattern/match.js';
import { isMap } from '../../routing/rule-options.js';

/** The `routes`, `prototypes` and `default_params` in what `json_encode` made of routes, a router or a whole config. */
export function readRouterFile(file: string): Values {
  const name = displayPath(file);
  const text = decode(
    reading(file, () => readFileSync(file)),
    name,
  );
  try {
    JSON.parse(text);
  } catch (cause) {
    const hint = /^\s*(<\?php|<br|(PHP )?(Deprecated|Notice|Warning|Fatal error))/.test(text)
      ? 'It starts with PHP code or a message from PHP. Export the routes with json_encode(), and nothing else.'
      : (cause as Error).message;
    throw new BatonError(`${name}: this is not JSON. ${hint}`, { cause });
  }
  const data = parseInOrder(text);
  if (typeof data !== 'object' || data === null) throw new BatonError(`${name}: this file holds no routes.`);
  const router = sectionOf(data, 'router') ?? data;
  const routes = sectionOf(router, 'routes');
  if (routes === undefined) return { routes: plain(router, true) };
  return {
    routes: plain(routes, true),
    prototypes: plain(sectionOf(router, 'prototypes')),
    default_params: plain(sectionOf(router, 'default_params')),
  };
}

/** Objects come as `Map`s. The order of routes counts, and an object would move names such as `404` to the front. */
function parseInOrder(json: string): unknown {
  const marked = json.replace(/"(?:[^"\\]|\\.)*"(\s*:)?/g, (text, colon?: string) =>
    colon === undefined ? text : `"_${text.slice(1)}`,
  );
  return JSON.parse(marked, (_, value: unknown) =>
    isMap(value) ? new Map(Object.entries(value).map(([key, each]) => [key.slice(1), each])) : value,
  );
}

/** What stands under a key, unless that is a route which happens to have the key for its name. */
function sectionOf(data: unknown, key: string): unknown {
  const section: unknown = data instanceof Map ? data.get(key) : undefined;
  return section instanceof Map && typeof section.get('type') === 'string' ? undefined : section;
}

function plain(value: unknown, keepsOrder = false): unknown {
  if (Array.isArray(value)) return value.map((each) => plain(each));
  if (!(value instanceof Map)) return value;
  const entries = Array.from(
    value as Map<string, unknown>,
    ([key, each]) => [key, plain(each, !keepsOrder && key === 'child_routes')] as const,
  );
  return keepsOrder ? new Map(entries) : Object.fromEntries(entries);
}
