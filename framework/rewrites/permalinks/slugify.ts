import anyAscii from 'any-ascii';

/** Spelt out as Flow spells them, so that a site that comes from Flow keeps its slugs. */
const UMLAUTS: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue' };

/**
 * Text in any script as lower-case ASCII words joined by hyphens.
 *
 * @example
 * slugify('Crème brûlée für zwei'); // 'creme-brulee-fuer-zwei'
 */
export function slugify(text: string): string {
  const spelt = text
    .normalize('NFC')
    .toLowerCase()
    .replace(/[äöü]/g, (letter) => UMLAUTS[letter] ?? letter);
  return anyAscii(spelt)
    .toLowerCase()
    .replace(/['`]/g, '')
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '');
}
