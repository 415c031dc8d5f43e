import { testServedApp } from './support/served-suite.js';

testServedApp('Node', [process.execPath]);
