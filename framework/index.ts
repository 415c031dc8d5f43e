export { BatonError } from './errors/baton-error.js';
