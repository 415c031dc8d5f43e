// Random apps get real requests. The compiler then holds each value that an action saw against the generated types.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import fc from 'fast-check';
import { project } from '../cli/project.js';
import { seeded } from '../support/seeds.js';
import { openEditor } from './support/compiler.js';

const { seed } = seeded(1);
/** Rules lead to the first few classes, and each class nests the one that many places on. */
const TOP = 5;
const CLASSES = 15;
const ACTIONS = ['index', 'show', 'edit'];
const NAMES = ['ID', 'OtherID', 'A', 'B'];
const TEXTS = ['7', '7', '12', 'blue', '2026-01-02', '3-4', 'x', 'p', 'n', 'n', 'n', ...ACTIONS];

const anyClass = fc.nat(CLASSES - 1);
const kind = fc.constantFrom('', '', '<int>', '<int>', '<date>', '<size>');
const pattern = fc
  .tuple(fc.shuffledSubarray(NAMES, { minLength: 2, maxLength: 2 }), kind, kind, fc.nat(9))
  .map(([[first, second], firstKind, secondKind, form]) => {
    const [a, b] = [`$${first}${firstKind}`, `$${second}${secondKind}`];
    return [
      `${a}!`,
      `${a}!/${b}`,
      `x/${a}`,
      `${a}/x`,
      `${a}-${b}`,
      `x(/p/${a})`,
      `p//${a}/${b}`,
      `p/${a}!/$@`,
      'x',
      '',
    ][form];
  });
const handler = fc.record({
  parent: fc.oneof({ arbitrary: fc.constantFrom('Controller', 'RequestHandler'), weight: 4 }, anyClass),
  patterns: fc.array(fc.tuple(fc.constantFrom('', 'GET '), pattern, fc.constantFrom(...ACTIONS)), {
    maxLength: 3,
  }),
  nestingPattern: pattern.filter(Boolean),
  other: fc.oneof(fc.tuple(fc.constantFrom('index', 'show'), anyClass), {
    arbitrary: fc.constant(null),
    weight: 4,
  }),
  declares: fc.boolean(),
});
const rule = fc.record({
  pattern,
  defaults: fc.dictionary(fc.constantFrom(...NAMES), fc.constantFrom('text', 3, true), { maxKeys: 1 }),
  action: fc.option(fc.constantFrom(...ACTIONS), { freq: 2 }),
});
const app = fc.record({
  handlers: fc.array(handler, { minLength: CLASSES, maxLength: CLASSES }),
  rules: fc.array(rule, { minLength: 10, maxLength: 10 }),
});

function classText({ parent, patterns, nestingPattern, other, declares }, at) {
  const base = typeof parent === 'string' ? parent : parent < at ? `C${parent}` : 'RequestHandler';
  const urlHandlers = Object.fromEntries(
    patterns.map(([verb, text, action]) => [verb + (text || '/'), action]),
  );
  urlHandlers[`n/${nestingPattern}`] = 'edit';
  const nested = new Map([...(other ? [other] : []), ...(at + TOP < CLASSES ? [['edit', at + TOP]] : [])]);
  const returns = [...nested].flatMap(([action, to]) =>
    declares || action === 'edit' ? `${action}: () => C${to}` : [],
  );
  const methods = ACTIONS.map(
    (action) => `${action}(request) {
    record('C${at}', '${action}', request);
    ${nested.has(action) ? `return new C${nested.get(action)}();` : ''}
  }`,
  );
  return `export class C${at} extends ${base} {
  static url_handlers = ${JSON.stringify(urlHandlers)};
  static allowed_actions = ['show', 'edit'];
  static returns = { ${returns.join(', ')} };
  ${methods.join('\n  ')}
}`;
}

function appText({ handlers, rules }, strict) {
  const targets = rules.map(({ pattern: text, defaults, action }, at) => {
    const options = JSON.stringify({ ...defaults, ...(action && at >= TOP && { action }) });
    return `'r${at}${text && '/'}${text}': { Controller: C${at % TOP}, ...${options} }`;
  });
  return `import { Controller, Director, RequestHandler } from 'koa-baton';
export const seen = new Map();
function record(name, action, request) {
  const values = ${JSON.stringify(NAMES)}.map((each) => request.param(each));
  const kinds = values.map((value) => value?.constructor.name);
  seen.set([name, action, kinds, Object.keys(request.params()).slice(0, 6)].join(), [name, action, request.params(), values]);
}
${handlers.map(classText).join('\n')}
export default new Director({
  strict: ${strict},
  rules: { ${targets.join(', ')} },
  converters: { size: { parse: async (text) => ({ size: text.length }), format: () => 'x' } },
  logger: { error() {}, warn() {} },
});`;
}

/** One value stands for all of its type. */
function literalOf(value) {
  if (value === null) return 'null';
  if (value instanceof Date) return 'new Date()';
  return { string: "''", number: '0', boolean: 'true', object: '{ size: 0 }' }[typeof value];
}

/** Statements that compile only if the types allow what one action saw. */
function* claimsOf([name, action, params, values]) {
  const request = `requestFor<RequestFor<app.${name}, '${action}'>>()`;
  const members = Object.entries(params).map(([key, value]) => `'${key}': ${literalOf(value)}`);
  yield `fits(${request}.params(), { ${members.join(', ')} });`;
  for (const [at, key] of NAMES.entries())
    if (Object.hasOwn(params, key)) yield `fits(${request}.param('${key}'), ${literalOf(values[at])});`;
}

for (const [at, strict] of [true, false].entries()) {
  test(`the types hold for the values of real requests, with strict: ${strict}`, async (t) => {
    const [sample] = fc.sample(app, { seed: seed + at, numRuns: 1, unbiased: true });
    const { folder, write, baton } = project(t, { 'app/director.js': appText(sample, strict) }, [
      'typescript',
    ]);
    t.like(await baton('types'), { code: 0 });

    const { default: director, seen } = await import(
      pathToFileURL(path.join(folder, 'app/director.js')).href
    );
    // A URL that reached an action is the start of later ones, which is how they get deep.
    const starts = sample.rules.map((_, rule) => `/r${rule}`);
    const step = fc.tuple(fc.nat(), fc.array(fc.constantFrom(...TEXTS), { maxLength: 3 }));
    for (const [pick, more] of fc.sample(step, { seed, numRuns: 15_000, unbiased: true })) {
      const url = [starts[pick % starts.length], ...more].join('/');
      const before = seen.size;
      await director.test(url);
      if (seen.size > before) starts.push(url);
    }

    const claims = new Set([...seen.values()].flatMap((each) => [...claimsOf(each)]));
    const [[name, action]] = seen.values();
    const falseClaim = `fits(requestFor<RequestFor<app.${name}, '${action}'>>().params(), { ID: [] });`;
    write(
      'app/claims.ts',
      `import type { RequestFor } from 'koa-baton';
import type * as app from './director.js';
declare function requestFor<Request>(): Request;
declare function fits<Type>(typed: Type, seen: NoInfer<Type>): void;
${[...claims, falseClaim].join('\n')}`,
    );
    t.deepEqual(
      openEditor(folder)
        .errors()
        .map(({ line }) => line),
      [falseClaim],
    );
    t.true(claims.size > 100, `only ${claims.size} claims`);
    const types = readFileSync(path.join(folder, 'app/routes.d.ts'), 'utf8');
    // `unknown` would allow any value, so no action that ran may have it.
    for (const [handler, method] of seen.values()) {
      const [, params] = new RegExp(`interface ${handler} {[^]*?\\b${method}: (.*)`).exec(types);
      t.notRegex(params, /unknown/, `${handler}.${method}`);
    }
  });
}
