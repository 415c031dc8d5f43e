import { BatonError } from '../errors/baton-error.js';
import type { Kinds } from '../pattern/converters.js';
import { compileText, type Program } from '../pattern/match-text.js';
import { parsePattern } from '../pattern/parse.js';
import type { Token } from '../pattern/tokens.js';

/** `'$Tenant.example.com'`. A variable is one label unless it has a constraint. */
export interface HostPattern {
  source: string;
  tokens: readonly Token[];
  program: Program;
  /** The port counts only where the pattern has one. */
  hasPort: boolean;
}

export function parseHost(source: string, kinds: Kinds): HostPattern {
  const adapt = (token: Token): Token => {
    switch (token.type) {
      case 'text':
        if (/[^\w.:[\]-]/.test(token.text)) {
          throw new BatonError(
            `"${source}" is no host pattern. Use $Name for any label, and punycode (xn--) for accents.`,
          );
        }
        return { ...token, text: token.text.toLowerCase() };
      case 'variable':
        return { ...token, stops: token.constraint ? '' : '.' };
      case 'optional':
        return { ...token, tokens: token.tokens.map(adapt) };
      case 'slash':
      case 'shift':
      case 'rest':
        throw new BatonError(`the host "${source}" can have no scheme, path or wildcard.`);
    }
  };
  const pattern = parsePattern(source, kinds);
  if (pattern.methods !== null) throw new BatonError(`the host "${source}" can have no verb. Use "methods".`);
  const tokens = pattern.tokens.map(adapt);
  return { source, tokens, program: compileText(tokens), hasPort: /:\d+$/.test(source) };
}

export const withoutPort = (host: string): string => host.replace(/\.?(:\d*)?$/, '');
