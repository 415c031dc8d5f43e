import { parseFragment, type DefaultTreeAdapterTypes as Tree } from 'parse5';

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

interface Element {
  node: Tree.Element;
  tag: Tag;
  /** By its own attribute, or by that of a `<fieldset>` or `<optgroup>` around it. */
  isDisabled: boolean;
}

/**
 * The controls in markup that the app made. Reading them there, and not asking each field, is what lets a form
 * know what a field of any class showed. Those that name another form as theirs are left out, and so are
 * checkboxes and plain buttons with no name, which only a script can use.
 */
export function readControls(markup: string, formID: string): Control[] {
  if (!mayHaveControls(markup, formID)) return [];
  const root = parseFragment(markup.toWellFormed(), { scriptingEnabled: false });
  return findElements(root, ['input', 'select', 'textarea', 'button'])
    .filter(({ tag }) => (tag.get('form') ?? formID) === formID)
    .map((element) => {
      const { tag, isDisabled } = element;
      const { type, values, title } = readControl(element);
      return {
        name: tag.get('name') ?? '',
        type,
        values: isDisabled ? [] : values,
        title: tag.get('data-title') ?? title,
      };
    })
    .filter(({ name, type }) => name !== '' || (type !== 'checkbox' && type !== 'button'));
}

/** A control's tag, with its attributes if they are spelled as `attributes()` spells them. */
const CONTROL_TAG = /<(?:input|select|textarea|button)((?: [a-z-]+(?:="[^"<]*")?)*>)?/gi;
const FORM_ATTRIBUTE = /^(?: (?!form[ =>])[a-z-]+(?:="[^"]*")?)* form="([\w-]+)"/i;
const FOR_SCRIPTS = /^(?!.* name) type="(?:checkbox|button)"/is;

/** A grid's controls all belong to another form. Parsing its markup to learn that took an eighth of an admin page. */
function mayHaveControls(markup: string, formID: string): boolean {
  for (const [, attributes = ''] of markup.matchAll(CONTROL_TAG))
    if ((FORM_ATTRIBUTE.exec(attributes)?.[1] ?? formID) === formID && !FOR_SCRIPTS.test(attributes))
      return true;
  return false;
}

export const isButton = ({ type }: Pick<Control, 'type'>): boolean =>
  ['submit', 'image', 'button', 'reset'].includes(type);

function findElements(parent: Tree.ParentNode, names: readonly string[], inDisabled = false): Element[] {
  const disables =
    'attrs' in parent &&
    /^(fieldset|optgroup)$/.test(parent.tagName) &&
    parent.attrs.some(({ name }) => name === 'disabled');
  return parent.childNodes.flatMap((node) => {
    if (!('tagName' in node)) return [];
    const isDisabled = inDisabled || (disables && node.tagName !== 'legend');
    if (!names.includes(node.tagName)) return findElements(node, names, isDisabled);
    const tag = new Map(node.attrs.map(({ name, value }) => [name, value]));
    return { node, tag, isDisabled: isDisabled || tag.has('disabled') };
  });
}

function textContent(node: Tree.ChildNode): string {
  if ('childNodes' in node) return node.childNodes.map(textContent).join('');
  return 'value' in node ? node.value : '';
}

function readControl({ node, tag }: Element): Omit<Control, 'name'> {
  if (node.tagName === 'select') return readSelect(node, tag.has('multiple'));
  if (node.tagName === 'textarea')
    return { type: 'textarea', values: [textContent(node)], title: textContent(node) };
  const type = tag.get('type')?.toLowerCase() ?? (node.tagName === 'button' ? 'submit' : 'text');
  if (type === 'file' || isButton({ type })) return { type, values: [], title: '' };
  if (type === 'checkbox' || type === 'radio') {
    const values = tag.has('checked') ? [tag.get('value') ?? 'on'] : [];
    return { type, values, title: values.join() };
  }
  const text = tag.get('value') ?? '';
  return { type, values: [sanitized(type, text, tag)], title: text };
}

function readSelect(select: Tree.Element, isMultiple: boolean): Omit<Control, 'name'> {
  const options = findElements(select, ['option']);
  const selected = options.filter(({ tag }) => tag.has('selected'));
  const single = selected.at(-1) ?? options.find(({ isDisabled }) => !isDisabled);
  const chosen = isMultiple || single === undefined ? selected : [single];
  // A browser trims only ASCII spaces, so `&nbsp;` stays in the value.
  const title = ({ node }: Element): string =>
    textContent(node)
      .replace(/[\t\n\f\r ]+/g, ' ')
      .replace(/^ | $/g, '');
  return {
    type: 'select',
    values: chosen.flatMap((option) => (option.isDisabled ? [] : (option.tag.get('value') ?? title(option)))),
    title: chosen.map(title).join(', '),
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
