/** An `<input>`, `<select>`, `<textarea>` or `<button>`, as a browser has it before anyone touches it. */
export interface Control {
  name: string;
  /** The type of an input or a button, or else `select` or `textarea`. */
  type: string;
  /** What a browser would send for it. */
  values: string[];
  /** What a person reads in it: its `data-title`, the titles of the chosen options, or its text. */
  title: string;
}

type Tag = ReadonlyMap<string, string>;

const ATTRIBUTES = String.raw`((?:[^>"']|"[^"]*"|'[^']*')*)`;
/** Every tag is matched, so that nothing inside another's attribute is taken for a control. */
const TOKEN = new RegExp(
  String.raw`<!--[^]*?-->|<(select|textarea|script|style|template)(?=[\s>])${ATTRIBUTES}>([^]*?)</\1\s*>|<([a-z][\w-]*)(?=[\s/>])${ATTRIBUTES}>`,
  'gi',
);
const OPTION = new RegExp(String.raw`<option(?=[\s>])${ATTRIBUTES}>([^<]*)`, 'gi');
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;

/**
 * The controls in markup that the app made. Reading them there, and not asking each field, is what lets a form
 * know what a field of any class showed. Those that name another form as theirs are left out.
 */
export function readControls(markup: string, formID: string): Control[] {
  const controls: Control[] = [];
  for (const [, outer, outerAttributes, content = '', single, singleAttributes] of markup.matchAll(TOKEN)) {
    const element = (outer ?? single ?? '').toLowerCase();
    if (!['input', 'select', 'textarea', 'button'].includes(element)) continue;
    const tag = attributesIn(outerAttributes ?? singleAttributes);
    if ((tag.get('form') ?? formID) !== formID) continue;
    const control = controlOf(element, tag, content);
    controls.push({
      ...control,
      name: tag.get('name') ?? '',
      values: tag.has('disabled') ? [] : control.values,
      title: tag.get('data-title') ?? control.title,
    });
  }
  return controls;
}

export const isButton = ({ type }: Pick<Control, 'type'>): boolean =>
  ['submit', 'image', 'button', 'reset'].includes(type);

function controlOf(element: string, tag: Tag, content: string): Omit<Control, 'name'> {
  if (element === 'select') return selectOf(tag, content);
  if (element === 'textarea') {
    const text = decoded(content.replace(/^(\r\n?|\n)/, ''));
    return { type: element, values: [text], title: text };
  }
  const type = tag.get('type')?.toLowerCase() ?? (element === 'button' ? 'submit' : 'text');
  if (type === 'file' || isButton({ type })) return { type, values: [], title: '' };
  if (type === 'checkbox' || type === 'radio') {
    const values = tag.has('checked') ? [tag.get('value') ?? 'on'] : [];
    return { type, values, title: values.join() };
  }
  const text = tag.get('value') ?? '';
  return { type, values: [sanitized(type, text, tag)], title: text };
}

function selectOf(select: Tag, content: string): Omit<Control, 'name'> {
  const options = Array.from(content.matchAll(OPTION), ([, attributes, text = '']) => ({
    tag: attributesIn(attributes),
    title: decoded(text.replace(/[\t\n\f\r ]+/g, ' ').trim()),
  }));
  const selected = options.filter(({ tag }) => tag.has('selected'));
  const single = selected.at(-1) ?? options.find(({ tag }) => !tag.has('disabled'));
  const chosen = select.has('multiple') || single === undefined ? selected : [single];
  return {
    type: 'select',
    values: chosen.flatMap(({ tag, title }) => (tag.has('disabled') ? [] : (tag.get('value') ?? title))),
    title: chosen.map(({ title }) => title).join(', '),
  };
}

const DAY = String.raw`\d{4,}-\d\d-\d\d`;
const TIME = String.raw`\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?`;
/** A browser empties an input of these types unless its value has this form. */
const FORMATS = new Map([
  ['number', /^-?(\d+|\d*\.\d+)(e[+-]?\d+)?$/i],
  ['date', new RegExp(`^${DAY}$`)],
  ['time', new RegExp(`^${TIME}$`)],
  ['datetime-local', new RegExp(`^${DAY}[T ]${TIME}$`)],
  ['month', /^\d{4,}-\d\d$/],
  ['week', /^\d{4,}-W\d\d$/],
]);

/** What HTML's "value sanitization" makes of an input's value. */
function sanitized(type: string, text: string, tag: Tag): string {
  if (type === 'hidden') return text;
  if (type === 'color') return /^#[\da-f]{6}$/i.test(text) ? text.toLowerCase() : '#000000';
  if (type === 'range') return String(inRange(text, tag));
  if (FORMATS.get(type)?.test(text) === false) return '';
  if (type === 'datetime-local') return shortestTime(text.replace(' ', 'T'));
  const line = text.replace(/[\r\n]/g, '');
  return type === 'email' || type === 'url' ? line.replace(/^[\t\f ]+|(?<![\t\f ])[\t\f ]+$/g, '') : line;
}

function inRange(text: string, tag: Tag): number {
  const [min, max] = [Number(tag.get('min') ?? 0), Number(tag.get('max') ?? 100)];
  const value = FORMATS.get('number')?.test(text) ? Number(text) : Math.round((min + max) / 2);
  return Math.min(max, Math.max(min, value));
}

const shortestTime = (text: string): string =>
  text.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '').replace(/(?<=T\d\d:\d\d):00$/, '');

function attributesIn(text = ''): Tag {
  const pairs = Array.from(
    text.matchAll(ATTRIBUTE),
    ([, name = '', double, single, bare]) =>
      [name.toLowerCase(), decoded(double ?? single ?? bare ?? '')] as const,
  );
  // Of an attribute that is written twice, the first counts.
  return new Map(pairs.reverse());
}

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' };

export const decoded = (text: string): string =>
  text
    .replace(
      /&(?:#(\d{1,6}|x[\da-fA-F]{1,5})|(amp|lt|gt|quot|apos|nbsp));/g,
      (_, code?: string, name?: string) =>
        code === undefined
          ? ENTITIES[name as keyof typeof ENTITIES]
          : String.fromCodePoint(Number(`0${code}`)),
    )
    .replaceAll('\0', '\ufffd');
