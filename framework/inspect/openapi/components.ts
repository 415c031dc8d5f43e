import type { JSONSchema, ShareSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import { distinctNames } from './templates.js';

interface Shared {
  /** Of its class, or as its library gave it. */
  name: string | null;
  /** What to call it if it has no name: the first operation that uses it. */
  hint: string;
  isInput: boolean;
  schema: JSONSchema;
}

/** What a reference is until every schema is known and can be named. */
const PENDING = '#pending/';

/** The named schemas of a document. Those that are alike in name and content become one. */
export class Components {
  readonly #shared: Shared[] = [];
  readonly #byKey = new Map<object, number>();

  /** Gives `describe` a way to share schemas. */
  sharing<T>(hint: string, isInput: boolean, describe: (share: ShareSchema) => T): T {
    return describe((key, name, build) => {
      let index = this.#byKey.get(key);
      if (index === undefined) {
        const shared = { name, hint, isInput, schema: {} };
        this.#byKey.set(key, (index = this.#shared.push(shared) - 1));
        shared.schema = build();
      }
      return { $ref: PENDING + String(index) };
    });
  }

  /** A response's schema, with the object that it is or lists as a reference. */
  named(schema: JSONSchema, hint: string): JSONSchema {
    if (schema.type === 'array' && isMap(schema.items))
      return { ...schema, items: this.named(schema.items, `${hint}Item`) };
    if (!isMap(schema.properties)) return schema;
    return this.sharing(hint, false, (share) => share(schema, null, () => schema));
  }

  /** The paths with their final references, and the schemas that those name. `reserved` is not given out. */
  finish(paths: object, reserved: string): { paths: unknown; schemas: Record<string, unknown> } {
    const groups = this.#groups();
    const claim = distinctNames();
    claim(reserved);
    const chosen = new Map<number | undefined, { name: string; shared: Shared }>();
    // A response keeps the plain name where a class differs on the way in.
    const rank = ({ name, isInput }: Shared): number => (name === null ? 2 : Number(isInput));
    for (const [index, shared] of [...this.#shared.entries()].sort(([, a], [, b]) => rank(a) - rank(b))) {
      if (chosen.has(groups[index])) continue;
      const wanted = (shared.name ?? shared.hint).replace(/[^\w.-]/g, '_');
      const isTaken =
        shared.isInput &&
        this.#shared.some((other) => !other.isInput && other.name === shared.name && other.name !== null);
      chosen.set(groups[index], { name: claim(isTaken ? `${wanted}Input` : wanted), shared });
    }

    const refTo = (name = ''): string => `#/components/schemas/${name}`;
    const serialize = (schema: unknown): string => textWith(schema, groups);
    const unnamed = new Map(
      [...chosen.values()].flatMap(({ name, shared }) =>
        shared.name === null ? [[serialize(shared.schema), name]] : [],
      ),
    );
    const resolve = (node: unknown, isTop = false): unknown => {
      if (Array.isArray(node)) return node.map((item) => resolve(item));
      if (!isMap(node)) return node;
      // A schema with no name may also be written out inside another.
      const same = !isTop && isMap(node.properties) ? unnamed.get(serialize(node)) : undefined;
      if (same !== undefined) return { $ref: refTo(same) };
      const members = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, resolve(value)]));
      const index = indexOf(node.$ref);
      return index < 0 ? members : { ...members, $ref: refTo(chosen.get(groups[index])?.name) };
    };
    const schemas = [...chosen.values()].map(
      ({ name, shared }) => [name, resolve(shared.schema, true)] as const,
    );
    return {
      paths: resolve(paths),
      schemas: Object.fromEntries(schemas.sort(([a], [b]) => (a < b ? -1 : 1))),
    };
  }

  /** A number for each schema, the same for those that are alike. Each round tells apart one more level of references. */
  #groups(): number[] {
    let groups = this.#shared.map(() => 0);
    for (let count = 0; ;) {
      const numbers = new Map<string, number>();
      const earlier = groups;
      groups = this.#shared.map(({ name, schema }) => {
        const text = `${name ?? ''} ${textWith(schema, earlier)}`;
        if (!numbers.has(text)) numbers.set(text, numbers.size);
        return numbers.get(text) ?? 0;
      });
      if (numbers.size === count) return groups;
      count = numbers.size;
    }
  }
}

const indexOf = (ref: unknown): number =>
  typeof ref === 'string' && ref.startsWith(PENDING) ? Number(ref.slice(PENDING.length)) : -1;

const textWith = (schema: unknown, groups: readonly number[]): string =>
  JSON.stringify(schema, (key, value: unknown) =>
    key === '$ref' ? (groups[indexOf(value)] ?? value) : value,
  );
