/* eslint-disable @typescript-eslint/no-require-imports -- only `require` loads on first use, at once, and is followed by bundlers */

/** The `storage` modules of the class-transformer that Baton resolves, in each build that an app may be using. */
function ownStorages(): unknown[] {
  const modules: unknown[] = [require('class-transformer/cjs/storage.js')];
  // Only a bundler, whose modules have no file, gives an app the ES build.
  if (!('filename' in module)) {
    try {
      modules.push(require('class-transformer/esm5/storage.js'));
    } catch {
      // The bundle leaves the package external, and Node cannot load that build.
    }
  }
  return modules;
}

export = ownStorages;
