import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { checkOptionNames } from '../../errors/options.js';
import { type HTTPRequest, type HTTPResponse } from '../../index.js';
import { batched } from '../batch.js';
import { redirectToSpelling } from '../location.js';
import { checkStore, isName, nameOf, PERMALINK_SCOPE, requireString } from '../row.js';
import type { RewriteStore, SlugSeries } from '../store.js';
import { slugify } from './slugify.js';
import { compileTemplate } from './template.js';

type ID = string | number | bigint;

export interface PermalinkOptions<Value extends object> {
  /** What the objects are, such as `post`. */
  type: string;
  /** Such as `{category.title}/{name}` or `{date:Y-m}`. Without one the ID is the segment, and nothing is stored. */
  template?: string;
  /** Loads an object. Null or undefined means that the URL does not match. */
  find: (id: string) => Value | null | undefined | Promise<Value | null | undefined>;
  /** An object's ID. Its `id` property unless given. */
  id?: (object: Value) => ID;
  /** Slugs are unique within a type and a series. It is the template unless given. */
  series?: string;
  /** Makes a value of the template fit for a URL. */
  slugify?: (text: string) => string;
  /** The zone in which dates are written. UTC unless given. */
  timeZone?: string;
}

/** A converter between objects and their slugs. */
export interface Permalink<Value extends object> {
  /** The object that has, or had, this slug. */
  parse(text: string): Promise<Value | null>;
  /** The current slug of an object or an ID. It is stored if it is new. Calls made together share one query. */
  format(value: Value | ID): Promise<string>;
  readonly segments: number;
  /** How a Director tells it which slugs its other rules would take. */
  watchRules?(isTaken: (slug: string) => boolean): void;
  /** @internal Where its slugs are kept, for `baton rewrites`. */
  readonly store?: RewriteStore;
  /**
   * A 301 to the same URL with the current slug, if a GET came by an earlier one in the variable `param`.
   *
   * @example
   * return (await post.redirectIfMoved(request, 'Post')) ?? render(request.param('Post'));
   */
  redirectIfMoved(request: HTTPRequest, param: string): Promise<HTTPResponse | null>;
}

/**
 * A converter that gives objects readable URLs which outlive a rename.
 *
 * @example
 * const post = permalink(store, { type: 'post', template: '{date:Y-m}/{title}', find: (id) => posts.find(id) });
 * new Director({ rules: { 'blog/$Post<post>!': Blog }, converters: { post } });
 */
export function permalink<Value extends object>(
  store: RewriteStore,
  options: PermalinkOptions<Value>,
): Permalink<Value> {
  checkStore('permalink()', store);
  checkOptionNames('permalink()', options, [
    'type',
    'template',
    'find',
    'id',
    'series',
    'slugify',
    'timeZone',
  ]);
  const type = locating('permalink()', () => nameOf('type', options.type));
  const { find, id: readID = (object) => (object as { id: ID }).id } = options;
  const where = `the permalink of ${type}${options.template ? ` "${options.template}"` : ''}`;
  for (const [name, given] of Object.entries<unknown>({
    find,
    id: readID,
    slugify: options.slugify ?? slugify,
  })) {
    if (typeof given !== 'function')
      throw new BatonError(`${where}: "${name}" must be a function, not ${describe(given)}.`);
  }
  const isObject = (value: unknown): value is Value => typeof value === 'object' && value !== null;
  const idOf = (value: Value | ID): string =>
    locating(where, () => nameOf('id', isObject(value) ? readID(value) : value));

  if (!options.template) {
    return {
      segments: 1,
      parse: async (text) => (isName(text) ? ((await find(text)) ?? null) : null),
      format: (value) => Promise.resolve(value).then(idOf),
      redirectIfMoved: () => Promise.resolve(null),
    };
  }

  const written = options.template;
  const template = locating(where, () =>
    compileTemplate(
      requireString('template', written),
      options.slugify ?? slugify,
      options.timeZone ?? 'UTC',
    ),
  );
  const series = {
    type,
    scope: locating(where, () => nameOf('scope', `${PERMALINK_SCOPE}${type}:${options.series ?? written}`)),
  };
  const rules: ((slug: string) => boolean)[] = [];
  const isTaken = (slug: string): boolean => rules.some((takes) => takes(slug));
  const slugOf = batched((wishes: Wish[]) => settle(store, series, wishes, isTaken));

  const format = async (value: Value | ID): Promise<string> => {
    const id = idOf(value);
    const base = isObject(value) ? locating(where, () => template.fill(value, id)) : null;
    const slug = await slugOf({ id, base });
    if (slug !== null) return slug;
    const object = await find(id);
    if (!isObject(object)) throw new BatonError(`${where}: there is no ${type} with the ID ${describe(id)}.`);
    return format(object);
  };

  // The text is decoded already, so the looser spellings that `find` allows are other slugs here.
  const ownerOf = async (slug: string): Promise<string | null> => {
    const row = await store.find(slug, { scope: series.scope });
    return row?.path === slug.normalize('NFC') ? row.id : null;
  };

  const parse = async (text: string): Promise<Value | null> => {
    const lower = text.toLowerCase();
    const id = (await ownerOf(text)) ?? (lower === text ? null : await ownerOf(lower));
    return id === null ? null : ((await find(id)) ?? null);
  };

  return {
    segments: template.segments,
    store,
    parse,
    format,
    watchRules: (takes) => void rules.push(takes),
    async redirectIfMoved(request, param) {
      if (!Object.hasOwn(request.params(), param))
        throw new BatonError(`redirectIfMoved(): no pattern has a variable named ${describe(param)}.`);
      const object = request.param<unknown>(param);
      if (!isObject(object)) return null;
      return redirectToSpelling(request, async () => request.pathWith(param, await format(object)));
    },
  };
}

/** An ID, and the slug that its object would have if no other had it. Null when only the ID is known. */
interface Wish {
  id: string;
  base: string | null;
}

/** One query when every slug is stored and up to date, and one transaction more for all that are not. */
async function settle(
  store: RewriteStore,
  series: SlugSeries,
  wishes: Wish[],
  isTaken: (slug: string) => boolean,
): Promise<(string | null)[]> {
  const stored = await store.slugsOf(series, [...new Set(wishes.map(({ id }) => id))]);
  const stale = new Map<string, string>();
  for (const { id, base: wished } of wishes) {
    const slug = stored.get(id);
    const base = wished === null ? slug?.base : numberable(wished, isTaken);
    // A rule may have been added since the slug was stored.
    if (base !== undefined && (slug?.base !== base || isTaken(slug.path))) stale.set(id, base);
  }
  const claimed = stale.size > 0 ? await store.claimSlugs(series, stale, isTaken) : null;
  return wishes.map(({ id }) => claimed?.get(id) ?? stored.get(id)?.path ?? null);
}

/** A rule such as `page-$Number` takes a slug with any number after it. Such a slug gets one in front. */
function numberable(base: string, isTaken: (slug: string) => boolean): string {
  const isHopeless = (slug: string): boolean => isTaken(slug) && isTaken(`${slug}-1`) && isTaken(`${slug}-2`);
  return isHopeless(base) && !isHopeless(`1-${base}`) ? `1-${base}` : base;
}
