export { hordeRoutes, type HordeTable } from './horde-table.js';
export type { ConnectOptions, HordeOptions, HordeResourceOptions, Mapper } from './options.js';
