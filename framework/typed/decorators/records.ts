import type { Guard, Returns } from '../../handlers/request-handler.js';
import type { ContractOptions } from '../response/contract.js';

/** What one `@Action` said. */
export interface ActionRecord {
  pattern: string | null;
  guard: Guard | undefined;
  returns: Returns | undefined;
  contract: ContractOptions;
}

export type InputSource = 'path' | 'query' | 'body';

/** What one `@Param`, `@Query` or `@Body` said. */
export interface ParameterRecord {
  source: InputSource;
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
