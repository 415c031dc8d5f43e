import { HTTPError } from '../index.js';

/**
 * Refuses a submission with 422. Throw it from an action, from a field's `parse`, or from a field's own endpoint.
 *
 * @example
 * throw new ValidationError({ Number: 'That shirt number is taken.' });
 * throw new ValidationError('The name or the password is wrong.'); // about the form as a whole
 */
export class ValidationError extends HTTPError {
  override name = 'ValidationError';
  /** Messages by the name of their field. */
  readonly fields: Readonly<Record<string, string>>;

  constructor(problem: string | Readonly<Record<string, string>>) {
    const errors =
      typeof problem === 'string'
        ? [{ field: null, message: problem }]
        : Object.entries(problem).map(([field, message]) => ({ field, message }));
    super(422, errors.map(({ message }) => message).join(' '), { details: { errors } });
    this.fields = typeof problem === 'string' ? {} : problem;
  }
}

/**
 * Refuses a submission with 409, because the record changed while the action ran. The form comes back with what
 * was typed. Given the record as it is stored now, it also shows the other values.
 *
 * @example
 * if (updatedRows === 0) throw new ConflictError(await players.find(id));
 */
export class ConflictError extends HTTPError {
  override name = 'ConflictError';

  constructor(
    /** The stored values, by the names of the fields. */
    readonly current: object | null = null,
  ) {
    super(409, 'Someone else has changed this record. Check it and save again.');
  }
}
