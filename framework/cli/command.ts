import { BatonError } from '../errors/baton-error.js';
import type { Terminal } from './terminal.js';

export interface Option {
  /** What its value is called in the help. Without one, the option is a switch. */
  value?: string;
  short?: string;
  multiple?: true;
  help: string;
}

/** What a command was given, after it was checked against the command's options. */
export interface Call {
  words: string[];
  has(option: string): boolean;
  value(option: string): string | undefined;
  values(option: string): string[];
}

export interface Command {
  /** What follows the command's name, such as `[METHOD] URL`. */
  usage: string;
  /** The fewest and the most words that it takes. */
  words: readonly [number, number];
  options: Readonly<Record<string, Option>>;
  /** Gives the exit code, or null to go on running. */
  run(call: Call, terminal: Terminal): Promise<number | null>;
}

/** A mistake on the command line. */
export class UsageError extends Error {}

/** The app's file is missing, or gives no Director. Unlike a mistake in its rules, that leaves nothing to check. */
export class LoadError extends BatonError {}

export const EXIT = { ok: 0, faults: 1, usage: 2, failure: 3 } as const;

export const JSON_OPTION = { json: { help: 'Print JSON' } };

export const APP_OPTIONS = {
  app: {
    value: 'FILE',
    help: 'The module that default-exports the Director (default: app/director.ts or .js)',
  },
  env: { value: 'NAME', help: 'Set BATON_ENV to dev, test or live' },
};
