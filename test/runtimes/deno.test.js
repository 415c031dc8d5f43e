import { testServedApp } from '../hosts/support/served-suite.js';
import { deno, offline } from './binaries.js';

const permissions = ['--allow-net=127.0.0.1', '--allow-read', '--allow-write', '--allow-env', '--allow-sys'];

testServedApp('Deno', [deno(), 'run', '--cached-only', '--no-lock', '--no-prompt', ...permissions], offline);
