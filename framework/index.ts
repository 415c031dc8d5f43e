export { BatonError } from './errors/baton-error.js';
export { loadConfig, type Config, type LoadConfigOptions } from './config/load-config.js';
export type { ConfigRule } from './config/rules.js';
