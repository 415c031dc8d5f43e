import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionKinds } from '../../errors/options.js';
import { RequestHandler, type Guard, type HTTPRequest } from '../../index.js';
import { checkGuards } from '../model/check-options.js';
import { labelOf } from '../model/names.js';
import type { Table } from '../model/table.js';
import type { Section, SectionClass } from '../options.js';

/** A section of the app's own, and the action of the admin that leads to it. */
export interface OwnSection {
  action: string;
  segment: string;
  label: string;
  guard: Guard;
  class: SectionClass;
  create(request: HTTPRequest): unknown;
}

/** A table's name, unless no URL can hold that or the admin keeps it for itself. */
export const segmentOf = ({ name }: Table): string => (/^~*(-|\.{0,2})$/.test(name) ? `~${name}` : name);

export function sectionsOf(given: readonly Section[], tables: Iterable<Table>): OwnSection[] {
  const taken = new Map(
    [...tables]
      .filter(({ options }) => !options.hidden)
      .map(({ name }) => [name.toLowerCase(), `the table "${name}". Hide the table, or choose another`]),
  );
  return given.map((section) => {
    const entry = typeof section === 'function' ? { class: section } : section;
    checkOptionKinds('admin(): a section', entry, {
      class: 'function',
      create: 'function',
      guard: 'string function boolean',
    });
    checkGuards('admin(): a section', entry, ['guard']);
    const type = entry.class as SectionClass | undefined;
    if (!(type?.prototype instanceof RequestHandler))
      throw new BatonError(`admin(): a section is a subclass of RequestHandler, not ${describe(type)}.`);
    const segment: unknown = type.url_segment;
    if (typeof segment !== 'string' || !/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_-]*$/u.test(segment))
      throw new BatonError(
        `admin(): the section ${type.name} needs a word for its URL, as in: static url_segment = 'reports'.`,
      );
    const holder = taken.get(segment.toLowerCase());
    if (holder)
      throw new BatonError(`admin(): the url_segment "${segment}" of ${type.name} is taken by ${holder}.`);
    taken.set(segment.toLowerCase(), type.name);
    return {
      action: `${segment}Section`,
      segment,
      label: type.menu_title ?? labelOf(segment),
      guard: true,
      create: () => Reflect.construct(type, []) as unknown,
      ...entry,
    };
  });
}
