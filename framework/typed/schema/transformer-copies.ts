import { readFileSync } from 'node:fs';
// Not by name: the banner that gives an ES module bundle its `require` declares `createRequire` too.
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage.js';
import { BatonError } from '../../errors/baton-error.js';
import { packages } from '../../lazy/packages.js';

/** How a copy of class-transformer starts its storage. Minifiers leave the names of properties alone. */
const STORAGE_IN_SOURCE = /\._excludeMetadatas ?= ?(?:\/\*[^*]*\*\/ )?new Map\b/g;

const copiesByFile = new Map<string, number>();

/**
 * The storage of every copy of class-transformer in the process. Each copy keeps its decorators to itself, so one
 * that was missed would have its `@Exclude()` ignored.
 */
export function transformerStorages(): MetadataStorage[] {
  const own = packages.transformerStorages().flatMap(storageIn);
  const loaded = Object.entries(Module.createRequire(process.execPath).cache).flatMap(([file, module]) =>
    file.endsWith('storage.js') && module?.loaded ? storageIn(module.exports) : [],
  );
  refuseHiddenCopies(own.filter((storage) => !loaded.includes(storage)).length);
  return [...new Set([...own, ...loaded])];
}

function storageIn(exports: unknown): MetadataStorage[] {
  const storage = (exports as { defaultMetadataStorage?: MetadataStorage } | null)?.defaultMetadataStorage;
  return typeof storage?.getExcludedProperties === 'function' ? [storage] : [];
}

/** A further copy inside a bundle exports nothing and sets no global. Only the bundle's text shows that it is there. */
function refuseHiddenCopies(reachable: number): void {
  const bundles = callingFiles().filter((file) => copiesIn(file) > 0);
  if (bundles.reduce((sum, file) => sum + copiesIn(file), 0) > reachable) {
    throw new BatonError(
      `${bundles.join(' and ')} has a copy of class-transformer that Baton cannot read, so @Exclude() and its other decorators would be ignored. Bundle koa-baton with the same copy as the app (see "npm ls class-transformer"), or leave class-transformer external.`,
    );
  }
}

function copiesIn(file: string): number {
  let count = copiesByFile.get(file);
  try {
    count ??= readFileSync(file.startsWith('file:') ? fileURLToPath(file) : file, 'latin1').match(
      STORAGE_IN_SOURCE,
    )?.length;
  } catch {
    // Node's own modules, and code that was evaluated, have no file.
  }
  copiesByFile.set(file, count ?? 0);
  return count ?? 0;
}

/** The files as they run, which the text of a stack would replace with those of a source map. */
function callingFiles(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error as Partial<Record<keyof ErrorConstructor, unknown>>;
  Error.prepareStackTrace = (_error, calls) => calls.flatMap((call) => call.getFileName() ?? []);
  Error.stackTraceLimit = Infinity;
  try {
    const files: unknown = new Error().stack;
    return Array.isArray(files) ? [...new Set(files as string[])] : [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
