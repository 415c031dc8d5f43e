import { InvalidRewriteError } from '../errors.js';

/** A fault in a file, or the refusal of one of its rows, as an error that names the line. */
export function atLine(line: number, problem: string | InvalidRewriteError): InvalidRewriteError {
  const error = typeof problem === 'string' ? new InvalidRewriteError(problem) : problem;
  error.message = `line ${line}: ${error.message}`;
  error.line = line;
  return error;
}
