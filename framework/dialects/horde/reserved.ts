import { BatonError, describe } from '../../errors/baton-error.js';
import type { Values } from '../../pattern/match.js';
import type { Whereabouts } from '../../routing/finish-link.js';
import { withoutPort } from '../../routing/host.js';
import { phpText } from '../php-url.js';

/** The params of `urlFor` that shape the link. One that was not given is empty. */
export interface Reserved {
  anchor: string;
  host: string;
  protocol: string;
  isQualified: boolean;
}

/** `anchor_`, `host_` and `protocol_` are the ordinary params of those names. */
export function splitReserved({ anchor, host, protocol, qualified, ...others }: Values): {
  reserved: Reserved;
  params: Values;
} {
  const entries = Object.entries(others).filter(([, value]) => value !== undefined);
  return {
    reserved: {
      anchor: phpText('anchor', anchor ?? ''),
      host: phpText('host', host ?? ''),
      protocol: phpText('protocol', protocol ?? ''),
      isQualified: Boolean(qualified),
    },
    params: Object.fromEntries(
      entries.map(([key, value]) => [key.replace(/^(anchor|host|protocol)_$/, '$1'), value]),
    ),
  };
}

/** A port belongs to its protocol, so it stays only in a link that is asked to be qualified. */
export function originOf(
  { host, protocol, isQualified }: Reserved,
  absolute: boolean,
  from: Whereabouts,
): string {
  const keepsPort = isQualified || absolute;
  if (host === '' && protocol === '' && !keepsPort) return '';
  if (!/^([a-z][a-z\d+.-]*)?$/i.test(protocol) || /^(javascript|vbscript|data)$/i.test(protocol))
    throw new BatonError(`"protocol" cannot be ${describe(protocol)}. Write it like "https".`);
  const [baseScheme = '', base = ''] = from.origin.split('://');
  const name = host || (keepsPort ? base : withoutPort(base));
  if (name === '')
    throw new BatonError('an absolute link needs a host: pass "from", or give the Director a "baseURL".');
  if (!/^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.test(name))
    throw new BatonError(`"host" cannot be ${describe(name)}.`);
  return `${protocol || baseScheme || 'http'}://${name}`;
}
