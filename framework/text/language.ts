import { formatCount, localNumber } from './locale.js';
import { sizeInWords } from './words.js';

/** The options of a form or an admin that say how its pages are written. */
export interface Language {
  /** Baton's own texts, from English to yours. */
  translations?: Readonly<Record<string, string>>;
  /** A language tag such as `de-CH`, for numbers and dates. */
  locale?: string;
}

export type Placeholders = Readonly<Record<string, string | number>>;

/** Gives an English text in the language, with each `{name}` that `values` has filled in. */
export type Translate = (text: string, values?: Placeholders) => string;

export const translator =
  ({ translations = {}, locale }: Language): Translate =>
  (text, values) => {
    const translated = (Object.hasOwn(translations, text) ? translations[text] : null) ?? text;
    if (values === undefined || !translated.includes('{')) return translated;
    return translated.replace(/\{(\w+)\}/g, (whole, name: string) => {
      if (!Object.hasOwn(values, name)) return whole;
      const value = values[name];
      return typeof value === 'number' && locale ? formatCount(value, locale) : String(value);
    });
  };

export function localSize(bytes: number, language: Language): string {
  if (bytes < 1024) return translator(language)('{count} bytes', { count: bytes });
  return sizeInWords(bytes).replace(/^\S+/, (amount) => localNumber(amount, language.locale));
}
