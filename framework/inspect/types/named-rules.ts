import { types } from 'node:util';
import { hasOwnConverter } from '../../pattern/converters.js';
import type { Variable } from '../../pattern/tokens.js';
import { DialectTable } from '../../routing/dialect-table.js';
import type { Route } from '../../routing/route.js';
import type { Setup } from '../../director/setup.js';
import { isNeededBy } from './links.js';
import { indented, keyOf } from './syntax.js';

/** The app's named rules, as declarations for `director.url` and `this.urlFor`. */
export function declareNamedRules(setup: Setup): string[] {
  const members = new Map<string, string>();
  for (const { table } of setup.tables) {
    const named = table.routes.flatMap((route) =>
      route.name === null ? [] : [[route.name, route] as const],
    );
    // A resource's own name stands for its index.
    const short = named.flatMap(([name, route]) =>
      name.endsWith('/index') ? [[name.slice(0, -6), route] as const] : [],
    );
    for (const [name, route] of [...named, ...short]) {
      if (!members.has(name)) members.set(name, memberOf(route, table instanceof DialectTable));
    }
  }
  const lines = [...members].map(([name, member]) => `${keyOf(name)}: ${member};`);
  // Horde takes a path in place of a name.
  if (lines.length > 0 && setup.tables.some(({ table }) => table.has('/')))
    lines.push('[path: `/${string}` | `${string}://${string}`]: { params: object; url: string };');
  return lines.length > 0 ? ['interface NamedRules {', ...indented(lines), '}'] : ['// No rule has a name.'];
}

/** A dialect may take a missing value from the current URL or from a filter, so its params are all optional. */
function memberOf(route: Route, isDialect: boolean): string {
  const isRequired = (variable: Variable): boolean => !isDialect && isNeededBy(route, variable);
  const params = route.variables.map((variable) =>
    isRequired(variable)
      ? `${keyOf(variable.name)}: ${linkTypeOf(variable)}`
      : `${keyOf(variable.name)}?: ${linkTypeOf(variable)} | null`,
  );
  const own = route.variables.filter(hasOwnConverter);
  // A plain function may give a promise too, and only calling it would tell.
  const isAsync = own.some(
    (variable) =>
      isRequired(variable) && types.isAsyncFunction(Reflect.get(variable.converter ?? {}, 'format')),
  );
  const url = isAsync ? 'Promise<string>' : own.length > 0 ? 'string | Promise<string>' : 'string';
  return `{ params: ${params.length > 0 && !isDialect ? `{ ${params.join('; ')} }` : 'object'}; url: ${url} }`;
}

/** What a link takes for a variable. */
export function linkTypeOf(variable: Variable): string {
  if (hasOwnConverter(variable)) return 'object | string | number | bigint | boolean';
  if (variable.kind === 'int') return 'number | `${number}`';
  return variable.kind === 'date' ? 'Date | string' : variable.kind === 'uuid' ? 'string' : 'string | number';
}
