// Node spends about a millisecond on each module that it loads, so those that always load together become one file.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { rolldown } from 'rolldown';

/** The modules that an earlier file has. */
const taken = new Set();

/**
 * Writes `name`.js beside `entry`, with all that `entry` imports at once from within its folder, and a source map to the
 * TypeScript. Each of those modules then only re-exports its part, so every other file gets the one copy of each class.
 */
export async function joinModules(entry, name) {
  const folder = path.resolve(entry, '..');
  const isOwn = (id) => id.startsWith(folder + path.sep) && id.endsWith('.js') && !taken.has(id);
  const plugin = {
    name: 'join',
    resolveId(source, importer, { kind }) {
      if (importer === undefined) return path.resolve(source);
      if (!source.startsWith('.')) return false;
      const id = path.resolve(importer, '..', source);
      return { id, external: !isOwn(id) || kind === 'dynamic-import' };
    },
    load(id) {
      if (!isOwn(id)) return null;
      const code = readFileSync(id, 'utf8');
      if (/new URL\(.*import\.meta/.test(code))
        throw new Error(`${id} finds a file by its own URL, which no bundle can.`);
      return { code, map: code.includes('//# sourceMappingURL=') ? readFileSync(`${id}.map`, 'utf8') : null };
    },
  };
  const build = (input) => rolldown({ input, platform: 'neutral', treeshake: false, plugins: [plugin] });

  // The first pass lists the modules, in the order in which Node would run them. The second makes each an entry point.
  const { output } = await (await build(entry)).generate();
  const modules = output[0].moduleIds.filter(isOwn);
  const entries = Object.fromEntries(modules.map((id) => [path.relative(folder, id).slice(0, -3), id]));
  await (
    await build(entries)
  ).write({
    dir: folder,
    codeSplitting: { groups: [{ name }] },
    chunkFileNames: '[name].js',
    minifyInternalExports: false,
    keepNames: true,
    // They are a sixth of what Node reads at start-up, and an editor finds them in the .d.ts files.
    comments: { jsdoc: false },
    sourcemap: true,
  });
  for (const id of modules) {
    taken.add(id);
    rmSync(`${id}.map`, { force: true });
  }
}
