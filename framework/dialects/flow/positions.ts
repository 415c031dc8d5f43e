import { BatonError, describe } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { isAbsent } from '../settings.js';

interface Position {
  key: string;
  place: string;
  /** The package that `before` or `after` names. */
  other: string | null;
  weight: number;
}

const POSITION = /^(?:(start|end)|(before|after)\s+(\S+))(?:\s+(\d+))?$/;

/** The keys in the order of Flow's `PositionalArraySorter`. Ties keep their order. */
export function byPosition(written: ReadonlyMap<string, unknown>): string[] {
  const positions = [...written].map(([key, position]) => positionOf(key, position));
  const at = (place: string, other: string | null, direction: 1 | -1): string[] =>
    positions
      .filter((each) => each.place === place && each.other === other)
      .sort((a, b) => direction * (a.weight - b.weight))
      .flatMap(({ key }) => [...at('before', key, 1), key, ...at('after', key, -1)]);
  const sorted = [...at('start', null, -1), ...at('number', null, 1), ...at('end', null, 1)];

  const lost = positions.filter(({ key }) => !sorted.includes(key));
  const unknown = lost.find(({ other }) => other !== null && !written.has(other));
  if (unknown) {
    throw new BatonError(
      `the position of "${unknown.key}" names "${unknown.other ?? ''}", which the settings do not list.${didYouMean(unknown.other ?? '', written.keys())}`,
    );
  }
  if (lost.length > 0)
    throw new BatonError(
      `the positions of ${lost.map(({ key }) => `"${key}"`).join(', ')} go round in a circle.`,
    );
  return sorted;
}

function positionOf(key: string, written: unknown): Position {
  const text =
    typeof written === 'string' ? written.trim() : typeof written === 'number' ? String(written) : '';
  if (isAbsent(written) || /^[-+]?\d+(\.\d+)?$/.test(text))
    return { key, place: 'number', other: null, weight: Math.trunc(Number(text)) };
  const [, end, side, other = null, weight = '0'] = POSITION.exec(text) ?? [];
  const place = end ?? side;
  if (place !== undefined) return { key, place, other, weight: Number(weight) };
  throw new BatonError(
    `the position of "${key}" is start, end, before <key>, after <key> or a number, not ${describe(written)}.`,
  );
}
