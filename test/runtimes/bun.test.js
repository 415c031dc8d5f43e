import { testServedApp } from '../hosts/support/served-suite.js';
import { bun, offline } from './binaries.js';

testServedApp('Bun', [bun(), '--no-install'], offline);
