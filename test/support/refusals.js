import { BatonError } from 'koa-baton';

/** The result, or undefined where Baton refused on purpose. Any other error fails the test. */
export function resultOf(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof BatonError) return undefined;
    throw error;
  }
}
