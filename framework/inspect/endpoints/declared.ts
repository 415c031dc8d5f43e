import type { HandlerSource } from '../../director/handler-registry.js';
import type { Nested } from '../../handlers/actions/returns.js';
import type { Guard } from '../../handlers/request-handler.js';

/** The name of a handler's class or, where that is hidden or has none, the one that it was registered under. */
export const nameOf = (source: HandlerSource): string => source.class?.name || source.name;

/** The name of the declared class, where that is not the handler itself. */
export const viaOf = ({ declared, class: handler }: Nested): string | undefined =>
  declared === handler ? undefined : declared.name;

/** A guard as it was written, or null for `true`. */
export function guardText(guard: Guard, action: string): string | null {
  if (guard === true) return null;
  if (typeof guard !== 'function') return String(guard);
  // A function that is written in the map takes its key for a name.
  return ['', action, 'guard'].includes(guard.name) ? 'a function' : `${guard.name}()`;
}
