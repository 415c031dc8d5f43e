/**
 * Refuses a submission with 422. Throw it from an action, or from a field's `parse`.
 *
 * @example
 * throw new ValidationError({ Number: 'That shirt number is taken.' });
 * throw new ValidationError('The name or the password is wrong.'); // about the form as a whole
 */
export class ValidationError extends Error {
  override name = 'ValidationError';
  /** Messages by the name of their field. */
  readonly fields: Readonly<Record<string, string>>;

  constructor(problem: string | Readonly<Record<string, string>>) {
    super(typeof problem === 'string' ? problem : Object.values(problem).join(' '));
    this.fields = typeof problem === 'string' ? {} : problem;
  }
}
