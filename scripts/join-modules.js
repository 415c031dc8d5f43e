// Node spends about a millisecond on each module that it loads, so those that always load together become one file.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { rolldown } from 'rolldown';

const FACADE = '\0facade';
/** The modules that an earlier file has. */
const taken = new Set();

function specifier(from, to) {
  const relative = path.relative(path.dirname(from), to).replaceAll(path.sep, '/');
  return relative.startsWith('.') ? relative : `./${relative}`;
}

/**
 * Writes `output` with `entry` and all that it imports at once from within `folder`, and a source map to the TypeScript.
 * Each of those modules then only re-exports its part, so every other file still gets the one copy of each class.
 */
export async function joinModules({ entry, folder, output }) {
  const exportsOf = new Map();
  let facade = '';
  const plugin = {
    name: 'join',
    resolveId(source, importer, { kind }) {
      if (importer === undefined || importer === FACADE) return source;
      if (!source.startsWith('.')) return false;
      const file = path.resolve(path.dirname(importer), source);
      const isOwn = file.startsWith(folder + path.sep) && file.endsWith('.js') && !taken.has(file);
      const isJoined = isOwn && kind !== 'dynamic-import';
      return isJoined ? file : { id: specifier(output, file), external: true };
    },
    load(id) {
      if (id === FACADE) return facade;
      const code = readFileSync(id, 'utf8');
      if (/new URL\(.*import\.meta/.test(code))
        throw new Error(`${id} finds a file by its own URL, which no bundle can.`);
      return { code, map: code.includes('//# sourceMappingURL=') ? readFileSync(`${id}.map`, 'utf8') : null };
    },
    moduleParsed({ id, exports }) {
      if (!path.isAbsolute(id)) return;
      if (exports.includes('*')) throw new Error(`${id} has "export *". Name what it exports.`);
      exportsOf.set(id, exports);
    },
  };
  const build = (input) =>
    rolldown({
      input,
      platform: 'neutral',
      treeshake: false,
      makeAbsoluteExternalsRelative: false,
      plugins: [plugin],
    });

  await (await build(entry)).generate();
  // The entry comes first, so that the modules run in the order in which Node would run them.
  const modules = [...new Set([entry, ...[...exportsOf.keys()].sort()])];
  const listFor = (file, spell) =>
    exportsOf
      .get(file)
      .map((name) => spell(name, `${name}_${modules.indexOf(file)}`))
      .sort()
      .join(', ');
  facade = modules
    .map(
      (file) =>
        `export { ${listFor(file, (name, alias) => `${name} as ${alias}`)} } from ${JSON.stringify(file)};`,
    )
    .join('\n');
  await (await build(FACADE)).write({ file: output, format: 'esm', sourcemap: true, keepNames: true });

  for (const file of modules) {
    taken.add(file);
    const list = listFor(file, (name, alias) => `${alias} as ${name}`);
    writeFileSync(file, `export { ${list} } from '${specifier(file, output)}';\n`);
    rmSync(`${file}.map`, { force: true });
  }
}
