import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

export function scratchFolder(t) {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-forms-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());

export const emptied = (folder) => readdirSync(folder).length === 0;

/** Whether something came true, given ample time. */
export async function until(isTrue) {
  for (let tries = 0; tries < 1000 && !isTrue(); tries++) await pause(20);
  return isTrue();
}

/** The head of a part, for the boundary `B`. */
export const part = (name, fileName) =>
  `--B\r\nContent-Disposition: form-data; name="${name}"${fileName ? `; filename="${fileName}"` : ''}\r\n\r\n`;
