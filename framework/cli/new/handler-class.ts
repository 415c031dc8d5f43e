import type { Language } from './language.js';

/** A parameter of a typed action, such as `["Param('ID', Number)", 'id', 'number']`. */
type Parameter = readonly [input: string, name: string, type: string];

export interface ActionText {
  pattern: string;
  /** Each as it is written, such as `status: 201`. */
  options: readonly string[];
  name: string;
  parameters?: readonly Parameter[];
  /** The lines of the method. It is async if one of them awaits. */
  body: readonly string[];
}

const WIDTH = 110;

/** A handler's class: with decorators in TypeScript, and with `defineAction` in JavaScript. */
export function handlerClass(
  { isTypeScript }: Language,
  name: string,
  actions: readonly ActionText[],
  before = '',
): string {
  const methods = actions.map(({ pattern, options, name: method, parameters = [], body }) => {
    const written = parameters.map(([input, each, type]) =>
      isTypeScript ? `@${input} ${each}: ${type}` : each,
    );
    const isAsync = body.some((line) => line.includes('await '));
    return [
      ...(isTypeScript ? call(`@Action('${pattern}', `, options, ')') : []),
      `${isAsync ? 'async ' : ''}${method}(${written.join(', ')}) {`,
      ...body.map((line) => `  ${line}`),
      '}',
    ]
      .map((line) => `  ${line}`)
      .join('\n');
  });
  const definitions = actions.flatMap(({ pattern, options, name: method, parameters = [] }) => {
    const inputs =
      parameters.length > 0 ? [`parameters: [${parameters.map(([input]) => input).join(', ')}]`] : [];
    return call(`defineAction(${name}, '${method}', '${pattern}', `, [...inputs, ...options], ');');
  });
  const members = [before, ...methods].filter(Boolean).join('\n\n');
  return `export class ${name} extends ApiHandler {\n${members}\n}\n${isTypeScript ? '' : `\n${definitions.join('\n')}\n`}`;
}

/** The lines of a call that ends in an object. */
function call(start: string, members: readonly string[], end: string): string[] {
  const line = `${start}{ ${members.join(', ')} }${end}`;
  return line.length <= WIDTH ? [line] : [`${start}{`, ...members.map((member) => `  ${member},`), `}${end}`];
}
