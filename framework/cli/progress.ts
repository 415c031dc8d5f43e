const WIDTH = 30;
const REDRAW_MS = 100;

/** A bar on stderr, if that is a terminal. */
export class Progress {
  #drawnAt = 0;

  /** `share` is from 0 to 1, or null where the total is unknown. */
  show(share: number | null, label: string, isUrgent = false): void {
    if (!process.stderr.isTTY || (!isUrgent && Date.now() - this.#drawnAt < REDRAW_MS)) return;
    this.#drawnAt = Date.now();
    const done = Math.min(1, share ?? 0);
    const bar = `[${'#'.repeat(Math.round(done * WIDTH)).padEnd(WIDTH, '-')}] ${Math.floor(done * 100)}% `;
    const line = (share === null ? '' : bar) + label;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.#drawnAt > 0) process.stderr.write('\r\x1b[K');
  }
}
