import { setTimeout as pause } from 'node:timers/promises';

/** Asks until the answer is true, and gives it. AVA's own timeout ends a wait that never does. */
export async function until(ask) {
  for (; ; await pause(20)) {
    const answer = await ask();
    if (answer) return answer;
  }
}
