import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionKinds } from '../../errors/options.js';
import { plainNumber } from '../../text/locale.js';
import { readDecimal } from '../../text/typed-numbers.js';
import { labelFromName } from '../../text/words.js';
import { checkSource } from '../check-options.js';
import { readChoices, type Choice, type ChoiceID, type Choices } from '../fields/dropdown-field.js';
import { findRelated, type RelationSource } from '../fields/picker.js';
import type { Form } from '../form.js';
import { toText } from '../markup/text.js';

/** A filter has one of `choices`, `source` and `type`. */
export interface GridFilter {
  /** Its name in the `filters` that the source gets. For a list of rows, the member to compare. */
  name: string;
  label?: string;
  /** A dropdown. The source gets the ID of the choice. */
  choices?: Choices | (() => MaybePromise<Choices>);
  /** A picker. The source gets the ID of the chosen row. */
  source?: RelationSource;
  /** The source gets true or false, the text, or for a number or a date a `FilterRange`. */
  type?: 'boolean' | 'text' | 'number' | 'date';
  /** Also offers "is empty" and "is not empty", for which the source gets `{ empty: true }` or `{ empty: false }`. */
  nullable?: boolean;
  /** Keeps it off the page until someone chooses it under "Add filter". */
  folded?: boolean;
}

/** Both ends belong to it. A number is plain decimal text, and a date is `YYYY-MM-DD`. */
export interface FilterRange {
  min: string | null;
  max: string | null;
}

export interface Filter extends Omit<GridFilter, 'type'> {
  label: string;
  type: NonNullable<GridFilter['type']> | 'choice' | 'relation';
}

/** A filter as one request has set it. */
export interface FilterState {
  filter: Filter;
  /** What the query has, by the part of its name: `match`, and `filter` or `min` and `max`. */
  sent: Readonly<Record<string, string>>;
  /** What a dropdown offers, or what a picker has chosen. */
  choices: readonly Choice<ChoiceID>[];
  /** Undefined if the filter is not set, or is set to something invalid. */
  value: unknown;
  isInvalid: boolean;
  isShown: boolean;
}

const KINDS = {
  name: 'string',
  label: 'string',
  choices: 'object list function',
  source: 'object',
  type: 'string',
  nullable: 'boolean',
  folded: 'boolean',
};

export function checkFilters(filters: readonly GridFilter[], grid: string): Filter[] {
  return filters.map((filter, index) => {
    checkOptionKinds(`${grid}: a filter`, filter, KINDS);
    const { name, choices, source, type } = filter;
    const where = `${grid}: the filter ${describe(name)}`;
    if (!name || filters.findIndex((other) => other.name === name) < index)
      throw new BatonError(`${grid}: each filter needs a "name" of its own.`);
    if ([choices, source, type].filter((each) => each !== undefined).length !== 1)
      throw new BatonError(`${where} needs one of "choices", "source" and "type".`);
    if (type !== undefined && !['boolean', 'text', 'number', 'date'].includes(type))
      throw new BatonError(`${where}: the type is boolean, text, number or date, not ${describe(type)}.`);
    if (source) checkSource(where, source, ['search', 'find']);
    return {
      ...filter,
      label: filter.label ?? labelFromName(name),
      type: type ?? (source ? 'relation' : 'choice'),
    };
  });
}

/**
 * `read` gives the text that the query has for a part. The part `match` is `empty` or `filled`. For a folded filter
 * it may also be `is`, which keeps the filter on the page while it has no value, or `off`, which takes it away.
 */
export async function filterState(
  filter: Filter,
  read: (part: string) => string,
  form: Form,
): Promise<FilterState> {
  const match = read('match');
  const asksEmpty = match === 'empty' || match === 'filled';
  const state = await readValue(filter, asksEmpty || match === 'off' ? () => '' : read, form);
  if (asksEmpty) {
    const value = filter.nullable ? { empty: match === 'empty' } : undefined;
    return { ...state, sent: { match }, value, isInvalid: value === undefined, isShown: true };
  }
  const isAdded = filter.folded === true && (match === 'is' || state.value !== undefined || state.isInvalid);
  return {
    ...state,
    sent: { ...state.sent, match: isAdded ? 'is' : '' },
    isShown: isAdded || !filter.folded,
  };
}

type ValueState = Omit<FilterState, 'isShown'>;

async function readValue(filter: Filter, read: (part: string) => string, form: Form): Promise<ValueState> {
  const state = (sent: FilterState['sent'], value: unknown, choices: Choice<ChoiceID>[] = []): ValueState => {
    const isSet = Object.values(sent).some((text) => text !== '');
    return {
      filter,
      sent,
      choices,
      value: isSet ? value : undefined,
      isInvalid: isSet && value === undefined,
    };
  };
  if (filter.type === 'number' || filter.type === 'date') {
    const sent = { min: read('min').trim(), max: read('max').trim() };
    const check = (text: string): string | undefined =>
      filter.type === 'number' ? readBound(plainNumber(text, form.options.locale)) : readDay(text);
    const [min, max] = [sent.min, sent.max].map((text) => (text === '' ? null : check(text)));
    return state(sent, min === undefined || max === undefined ? undefined : { min, max });
  }
  const text = filter.type === 'text' ? read('filter').trim() : read('filter');
  if (filter.type === 'text') return state({ filter: text }, text);
  const choices = await loadChoices(filter, text, form);
  const id = choices.find((choice) => toText(choice.id) === text && !choice.disabled)?.id;
  return state({ filter: text }, filter.type === 'boolean' && id !== undefined ? id === '1' : id, choices);
}

async function loadChoices(
  { name, choices, source }: Filter,
  sent: string,
  form: Form,
): Promise<Choice<ChoiceID>[]> {
  if (source) return [(await findRelated(source, sent, name)) ?? []].flat();
  if (choices) return readChoices(await (typeof choices === 'function' ? choices() : choices), name);
  return [
    { id: '1', title: form.translate('Yes') },
    { id: '0', title: form.translate('No') },
  ];
}

function readBound(text: string): string | undefined {
  const decimal = readDecimal(text);
  return typeof decimal === 'object' ? decimal.text : undefined;
}

const readDay = (text: string): string | undefined =>
  /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) && toText(new Date(text)).startsWith(text) ? text : undefined;
