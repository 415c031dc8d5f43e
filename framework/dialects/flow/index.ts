export { flowRoutes, type FlowTable } from './flow-table.js';
export type { FlowOptions, FlowPackageSetting, FlowRoute, ObjectType, RoutePartHandler } from './options.js';
