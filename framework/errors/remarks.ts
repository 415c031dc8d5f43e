/** The key under which a handler's class has what `baton check` and the Director's logger should say of it. */
export const REMARKS = Symbol.for('koa-baton.remarks');

export interface Remarks {
  warnings: readonly string[];
  /** Decisions that the owner should know of, but that are no faults. */
  notes: readonly string[];
}

export const remarksOn = (handler: object): Remarks =>
  (handler as { [REMARKS]?: Remarks })[REMARKS] ?? { warnings: [], notes: [] };
