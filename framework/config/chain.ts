import { describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import {
  entriesOf,
  isBlank,
  isNull,
  mistake,
  shown,
  withoutRepeats,
  type Warn,
  type YamlEntry,
} from './yaml/nodes.js';

/** What YAML says about one router of the chain. */
export interface RouterSettings {
  /** The name under which the router is registered. */
  router?: string;
  /** Lower numbers are asked first. */
  sortOrder?: number;
  disabled?: boolean;
}

const SETTINGS = ['router', 'sortOrder', 'disabled'];

/** @internal Merges `routers` blocks, setting by setting. */
export function mergeChain(blocks: readonly YamlEntry[], warn: Warn): Record<string, RouterSettings> {
  const chain = new Map<string, RouterSettings>();
  for (const block of blocks) {
    if (isNull(block.value) && !isBlank(block.value)) chain.clear();
    for (const router of withoutRepeats(entriesOf(block, '"pages: { sortOrder: 60 }"'), warn)) {
      chain.set(router.key, { ...chain.get(router.key), ...readRouter(router, warn) });
    }
  }
  return Object.fromEntries(chain);
}

function readRouter(router: YamlEntry, warn: Warn): RouterSettings {
  const { key, value } = router;
  if (key === '__proto__') throw mistake(router, 'a router cannot be named "__proto__". Rename it.');
  if (value.kind === 'scalar' && value.value === false) return { disabled: true };
  if (value.kind !== 'map') {
    throw mistake(
      router,
      `the router ${describe(key)} is ${shown(value)}. Write a map with ${SETTINGS.join(', ')}, or false to disable it.`,
    );
  }
  const settings: RouterSettings = {};
  for (const setting of withoutRepeats(value.entries, warn)) Object.assign(settings, readSetting(setting));
  return settings;
}

function readSetting(setting: YamlEntry): RouterSettings {
  const value = setting.value.kind === 'scalar' ? setting.value.value : null;
  const wrong = (expected: string) =>
    mistake(setting, `${setting.key} must be ${expected}, but is ${shown(setting.value)}.`);
  switch (setting.key) {
    case 'router':
      if (typeof value !== 'string' || value === '') throw wrong("a router's name");
      return { router: value };
    case 'sortOrder': {
      const sortOrder =
        typeof value === 'string' && /^[-+]?\d+(\.\d+)?$/.test(value.trim()) ? Number(value) : value;
      if (typeof sortOrder !== 'number' || !Number.isFinite(sortOrder)) throw wrong('a number such as 60');
      return { sortOrder };
    }
    case 'disable':
    case 'disabled':
      if (typeof value !== 'boolean') throw wrong('true or false, with no quotes');
      return { disabled: value };
    default: {
      const suggestion = didYouMean(setting.key === 'class' ? 'router' : setting.key, SETTINGS);
      throw mistake(
        setting,
        `a router has no setting ${describe(setting.key)}.${suggestion || ` Use ${SETTINGS.join(', ')}.`}`,
      );
    }
  }
}
