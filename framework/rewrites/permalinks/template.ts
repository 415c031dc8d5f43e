import { BatonError, describe } from '../../errors/baton-error.js';
import { pathKey } from '../paths.js';
import { dateFormat } from './date-format.js';

export interface Template {
  segments: number;
  /** The object's slug before numbering, as a path key. It always has `segments` segments. */
  fill(object: object, id: string): string;
}

/** The texts that a piece of a template adds. Each after the first starts a new segment. */
type TemplatePart = (object: object) => string[];

const MAX_VALUE_LENGTH = 100;

/** Compiles a template such as `{category.title}/{name}` or `{date:Y/m}/{title}`. */
export function compileTemplate(
  written: string,
  slugify: (text: string) => string,
  timeZone: string,
): Template {
  const template = written.replace(/^\/+|\/+$/g, '');
  // A value never adds a segment or a character that a URL would read as something else.
  const slug = (text: string): string =>
    Array.from(slugify(text).replace(/[\s/?#%\\\p{Cc}\p{Cs}]+/gu, '-'))
      .slice(0, MAX_VALUE_LENGTH)
      .join('');

  const pieces = template.split(/\{([^{}]*)\}/).map((text, index): TemplatePart => {
    if (index % 2 === 1) return placeholder(text, slug, timeZone);
    if (/[{}]/.test(text)) throw new BatonError('a brace has no partner. Write a property as {name}.');
    if (/[?#%\\]|\/\//.test(text)) throw new BatonError(`${describe(text)} cannot be part of a slug.`);
    return () => text.split('/');
  });
  if (pieces.length === 1) throw new BatonError('it names no property. Write one as {name}.');

  return {
    segments: template.split('/').length,
    fill(object, id) {
      const text = pieces.map((piece) => piece(object).join('/')).join('');
      const segments = text
        .split('/')
        .map((segment) => segment.replace(/^[-.]+|[-.]+$/g, '') || slug(id) || '-');
      return pathKey(segments.join('/'), 'slug');
    },
  };
}

function placeholder(text: string, slug: (text: string) => string, timeZone: string): TemplatePart {
  const [, property, format] = /^\s*([\p{L}\d_$]+(?:\.[\p{L}\d_$]+)*)\s*(?::(.+))?$/u.exec(text) ?? [];
  if (property === undefined)
    throw new BatonError(`{${text}} is not like {name}, {category.title} or {date:Y-m}.`);
  const formatDate = dateFormat(format ?? 'Y-m-d', timeZone);
  const blank = (format ?? '').split('/').map(() => '');

  return (object) => {
    const value = read(object, property);
    if (value === null) return blank;
    if (format === undefined && /^(string|number|bigint|boolean)$/.test(typeof value)) {
      return [slug((value as string | number | bigint | boolean).toString())];
    }
    const date = formatDate(value);
    if (date !== null) return date.split('/').map(slug);
    throw new BatonError(
      `{${text}} is ${describe(value)}, not ${format ? 'a date' : 'text, a number or a date'}.`,
    );
  };
}

/** Null is an empty value. Undefined is refused: a half-loaded object must not change its own slug. */
function read(object: object, property: string): unknown {
  let value: unknown = object;
  for (const key of property.split('.')) {
    if (value === null) break;
    value = (value as Record<string, unknown>)[key];
    if (value === undefined)
      throw new BatonError(`the object has no "${property}". Load it, or set it to null.`);
  }
  return value;
}
