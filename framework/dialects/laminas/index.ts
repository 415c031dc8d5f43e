export { laminasRoutes, type LaminasTable } from './laminas-table.js';
export type { CustomRoute, LaminasOptions, LaminasRoute, LaminasRoutes, RouteType } from './options.js';
