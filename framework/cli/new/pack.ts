import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { BatonError } from '../../errors/baton-error.js';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/**
 * The running Baton as a tarball. A project that keeps one installs anywhere, whether this copy came from a
 * tarball, a git URL or a checkout, and whether or not that is still there.
 */
export function packBaton(): { name: string; bytes: Buffer } {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-new-'));
  try {
    const manifest = JSON.parse(readFileSync(path.join(ROOT, 'package.json'), 'utf8')) as { files: string[] };
    for (const entry of [...manifest.files, 'LICENSE', 'README.md']) {
      if (existsSync(path.join(ROOT, entry)))
        cpSync(path.join(ROOT, entry), path.join(folder, entry), { recursive: true });
    }
    // It is built already, and an installed copy has no sources for `prepare` to compile.
    const built = { ...manifest, scripts: undefined, devDependencies: undefined };
    writeFileSync(path.join(folder, 'package.json'), JSON.stringify(built, null, 2));
    execSync('npm pack --silent --pack-destination .', { cwd: folder, stdio: 'pipe' });
    const name = readdirSync(folder).find((file) => file.endsWith('.tgz')) ?? '';
    return { name, bytes: readFileSync(path.join(folder, name)) };
  } catch (cause) {
    throw new BatonError(
      `cannot pack Baton for the project: ${(cause as Error).message}\nSay where to install it from with --baton.`,
      { cause },
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
