import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const cache = fileURLToPath(new URL('../../node_modules/.cache/runtimes', import.meta.url));
const { platform, arch } = process;

/** The binary of a package for this platform. They are too large for `npm test`, so this installs them when needed. */
function binaryOf(name, version, file) {
  const prefix = path.join(cache, `${path.basename(file)}-${version}`);
  const binary = path.join(prefix, 'node_modules', name, file);
  if (!existsSync(binary))
    execFileSync('npm', [
      'install',
      '--prefix',
      prefix,
      '--no-save',
      '--ignore-scripts',
      `${name}@${version}`,
    ]);
  return binary;
}

export const bun = () =>
  binaryOf(`@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}`, '1.5.0', 'bin/bun');
export const deno = () =>
  binaryOf(`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`, '2.9.6', 'deno');

/** Switches off update checks, telemetry and crash reports. */
export const offline = { DO_NOT_TRACK: '1', BUN_ENABLE_CRASH_REPORTING: '0', DENO_NO_UPDATE_CHECK: '1' };
