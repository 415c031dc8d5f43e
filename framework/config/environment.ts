import { describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';

const ENVIRONMENTS = ['dev', 'test', 'live'] as const;
export type Environment = (typeof ENVIRONMENTS)[number];

export function isEnvironment(name: unknown): name is Environment {
  return ENVIRONMENTS.some((known) => known === name);
}

/** What to tell someone who named an environment that does not exist. */
export function unknownEnvironment(name: unknown): string {
  const text = typeof name === 'string' ? name.toLowerCase() : '';
  // Those who come from NODE_ENV write "production" and "development".
  const suggestion = didYouMean(text.replace(/^prod.*/, 'live').replace(/^dev.*/, 'dev'), ENVIRONMENTS);
  return `the environment must be "dev", "test" or "live", not ${describe(name)}.${suggestion}`;
}
