import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionKinds } from '../errors/options.js';
import type { HTTPRequest } from '../index.js';
import { labelFromName } from '../text/words.js';
import type { Form } from './form.js';

/** Its result is sent as any action's is. If it has none, a browser is sent back to where it came from. */
export type FormAction<Data> = (
  data: Data,
  form: Form & { changes: Partial<Data> },
  request: HTTPRequest,
) => unknown;

export interface FormActionOptions<Data> {
  run: FormAction<Data>;
  /** The button's text. By default it is made from the name. */
  label?: string;
  /** With false it also runs on invalid input, as Delete or Cancel must, and gets only the valid fields. */
  validate?: boolean;
  /** A question that the browser asks first. */
  confirm?: string;
}

export interface Button extends FormActionOptions<Record<string, unknown>> {
  /** As it is sent: `action_save`. */
  name: string;
  label: string;
}

export function makeButtons(actions: object, where: string): Button[] {
  return Object.entries(actions).flatMap(([name, action]: [string, unknown]) => {
    if (action === false || action === null || action === undefined) return [];
    if (!/^[\p{L}\p{N}_-]+$/u.test(name))
      throw new BatonError(
        `${where}: an action cannot be named ${describe(name)}. Use letters, digits, "_" and "-".`,
      );
    const options = (typeof action === 'function' ? { run: action } : action) as Partial<Button>;
    const { run } = options;
    if (run === undefined)
      throw new BatonError(
        `${where}: the action "${name}" must be a function or have one as "run", not ${describe(action)}.`,
      );
    const kinds = { run: 'function', label: 'string', validate: 'boolean', confirm: 'string' };
    checkOptionKinds(`${where}: the action "${name}"`, options, kinds);
    return { ...options, run, name: `action_${name}`, label: options.label ?? labelFromName(name) };
  });
}
