import { styleText } from 'node:util';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

/** Some text of a line, plain or with a style. */
export type Span = string | readonly [Style, string];

/** Control characters, and those that reorder or break a line. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text from a URL or a file, as it can be shown without steering the terminal. */
export const inert = (text: string): string => text.replace(UNSAFE, escaped);

const plainText = (piece: Span): string => inert(typeof piece === 'string' ? piece : piece[1]);

/** All that a command prints goes through here, so that no text reaches the terminal unescaped. */
export class Terminal {
  readonly #write = process.stdout.write.bind(process.stdout);
  readonly #hasColour = process.stdout.isTTY && process.stdout.hasColors();

  line(...pieces: Span[]): void {
    const paint = (piece: Span): string =>
      typeof piece === 'string' || !this.#hasColour
        ? plainText(piece)
        : styleText(piece[0], plainText(piece));
    this.#write(`${pieces.map(paint).join('').trimEnd()}\n`);
  }

  lines(text: string, indent = ''): void {
    for (const line of text.split(/\r?\n/)) this.line(indent, line.replaceAll('\t', '  '));
  }

  /** The columns of the window, or of `COLUMNS`. Null in a pipe. */
  get width(): number | null {
    return Number(process.env.COLUMNS) || (process.stdout.isTTY ? process.stdout.columns : 0) || null;
  }

  /** Aligns columns. A cell wider than `widest` pushes on only what it runs into. One beyond `limit` starts a new line. */
  table(rows: Rows, widest = Infinity, limit = Infinity): void {
    for (const line of layOut(rows, widest, limit)) this.line(...line);
  }

  json(value: unknown): void {
    const text = JSON.stringify(value, null, 2);
    this.#write(`${text.replace(UNSAFE, (each) => (each === '\n' ? each : escaped(each)))}\n`);
  }

  /** Data that must arrive unchanged in a file or a pipe. It waits while the reader is behind. */
  async data(text: string): Promise<void> {
    const shown = process.stdout.isTTY ? text.replace(/[^\r\n]+/g, inert) : text;
    await new Promise((resolve) => this.#write(shown, resolve));
  }

  /** For the person, not for a pipe. */
  note(text: string): void {
    process.stderr.write(`${text.split('\n').map(inert).join('\n')}\n`);
  }

  /** Sends what the app prints to stderr, so that it cannot spoil the command's own output. */
  divertApp(): void {
    process.stdout.write = process.stderr.write.bind(process.stderr);
  }

  /** Ends the process once all is written, even if the app holds a database or a timer open. */
  async exit(code: number): Promise<never> {
    await Promise.all([this.data(''), new Promise((resolve) => process.stderr.write('', resolve))]);
    process.exit(code);
  }
}

type Rows = readonly (readonly Span[])[];

export const widthOf = (rows: Rows, widest: number): number =>
  layOut(rows, widest, Infinity).reduce(
    (most, line) => Math.max(most, line.map(plainText).join('').length),
    0,
  );

function layOut(rows: Rows, widest: number, limit: number): Span[][] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries())
      widths[column] = Math.max(widths[column] ?? 0, Math.min(plainText(cell).length, widest));
  }
  return rows.flatMap((row) => {
    const lines: Span[][] = [[]];
    let [due, used] = [0, 0];
    for (const [column, cell] of row.entries()) {
      const { length } = plainText(cell);
      let start = Math.max(Math.min(due, limit - length), used === 0 ? 0 : used + 2);
      if (length > 0 && column > 1 && start + length > limit) {
        lines.push([]);
        [used, start] = [0, Math.max(0, Math.min(due, limit - length))];
      }
      if (length > 0) {
        lines.at(-1)?.push(' '.repeat(start - used), cell);
        used = start + length;
      }
      due += widths[column] ? widths[column] + 2 : 0;
    }
    return lines;
  });
}
