/** What lets one template be written in TypeScript or in JavaScript. */
export interface Language {
  isTypeScript: boolean;
  ending: 'ts' | 'js';
  /** Text that only the TypeScript has. */
  ts: (text: string) => string;
}

export const languageOf = (isTypeScript: boolean): Language => ({
  isTypeScript,
  ending: isTypeScript ? 'ts' : 'js',
  ts: (text) => (isTypeScript ? text : ''),
});
