import type { Guard, Returns } from '../request-handler.js';

/** What one `@Action` said. */
export interface ActionRecord {
  pattern: string | null;
  guard: Guard | undefined;
  returns: Returns | undefined;
}

export type Source = 'path' | 'query' | 'body';

/** What one `@Param`, `@Query` or `@Body` said. */
export interface ParameterRecord {
  source: Source;
  /** Null for the whole of the source. */
  name: string | null;
  /** As given, or else as the compiler emitted it. Undefined if neither tells. */
  type: unknown;
  isOptional: boolean;
  hasDefault: boolean;
  /** Such as `Items.show, @Param('ID')`. */
  where: string;
}

export interface MethodRecord {
  actions: ActionRecord[];
  /** By position, with a hole for each parameter that has no decorator. */
  parameters: (ParameterRecord | undefined)[];
  /** For each parameter, whether it has a default value. */
  defaults: readonly boolean[];
}

/** By prototype and name. */
export const methodRecords = new WeakMap<object, Map<string, MethodRecord>>();

/** A standard decorator is not told the class, so its record goes by the method. */
export const standardRecords = new WeakMap<object, ActionRecord[]>();

/** The decorated methods that a prototype defines itself. */
export function recordsOf(prototype: object): Map<string, MethodRecord> {
  const records = new Map(methodRecords.get(prototype));
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    const actions = typeof value === 'function' ? standardRecords.get(value as object) : undefined;
    if (actions) records.set(name, { actions, parameters: [], defaults: [] });
  }
  return records;
}
