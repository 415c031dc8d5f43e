import path from 'node:path';

/** A string literal. */
export const quote = (text: string): string =>
  `'${text.replace(/['\\]/g, '\\$&').replace(/[\p{Cc}\u2028\u2029]/gu, (each) => `\\u{${each.charCodeAt(0).toString(16)}}`)}'`;

/** The name of a member, in quotes if it needs them. */
export const keyOf = (name: string): string => (/^[a-z_$][\w$]*$/i.test(name) ? name : quote(name));

export const objectType = (members: readonly string[]): string =>
  members.length === 0 ? '{}' : `{ ${members.join('; ')} }`;

export function unionOf(types: Iterable<string>): string {
  const distinct = [...new Set(types)];
  return distinct.includes('unknown') ? 'unknown' : distinct.join(' | ') || 'never';
}

/** How a file in `folder` imports `file`, in quotes. */
export function specifierOf(file: string, folder: string): string {
  const relative = path.relative(folder, file).replaceAll(path.sep, '/');
  return quote(relative.replace(/^(?!\.\.\/)/, './').replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js'));
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export const block = (name: string, members: string[]): string[] => [
  `${name}: {`,
  ...indented(members),
  '};',
];
