import { isIP } from 'node:net';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { withoutPort } from '../../routing/host.js';
import { phpRegex } from '../php-regex.js';
import { phpText } from '../php-url.js';
import { isAbsent, stringOf } from '../settings.js';

/** Splits a host into its sub-domain and its domain. */
export class SubDomains {
  readonly #domain: RegExp;

  constructor(
    private readonly ignored: readonly string[],
    domainMatch: unknown,
  ) {
    this.#domain = locating('"domainMatch"', () =>
      phpRegex(stringOf('it', domainMatch ?? '[^.]+\\.[^.]+')),
    ).whole;
  }

  /** Null for the bare domain, an ignored sub-domain or an IP address. */
  of(host: string): string | null {
    const { subDomain } = this.#split(withoutPort(host));
    return subDomain === '' || this.ignored.includes(subDomain) ? null : subDomain;
  }

  /** The host, with its port, of another sub-domain. Null where that is the same host. */
  hostFor(wanted: unknown, host: string): string | null {
    const labels = isAbsent(wanted) ? '' : phpText('subDomain', wanted).toLowerCase();
    if (!/^([\w-]+(\.[\w-]+)*)?$/.test(labels))
      throw new BatonError(`"subDomain" is part of a host name, so it cannot be ${describe(wanted)}.`);
    const name = withoutPort(host);
    const { subDomain, domain } = this.#split(name);
    const kept = this.ignored.includes(labels) ? '' : labels;
    if (kept === subDomain) return null;
    if (name === '')
      throw new BatonError(
        'a link to a sub-domain needs a host: pass "from", or give the Director a "baseURL".',
      );
    if (isAddress(name)) throw new BatonError(`the address ${name} has no sub-domains.`);
    return `${kept}${kept && '.'}${domain}${/:\d+$/.exec(host)?.[0] ?? ''}`;
  }

  #split(name: string): { subDomain: string; domain: string } {
    // DNS has no longer name, and the bound keeps a made-up one cheap.
    let dot = isAddress(name) || name.length > 253 ? -1 : name.indexOf('.');
    while (dot >= 0 && !this.#domain.test(name.slice(dot + 1))) dot = name.indexOf('.', dot + 1);
    return { subDomain: name.slice(0, Math.max(dot, 0)), domain: name.slice(dot + 1) };
  }
}

const isAddress = (name: string): boolean => name.startsWith('[') || isIP(name) !== 0;
