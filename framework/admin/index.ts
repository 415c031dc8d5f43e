export { admin } from './admin.js';
export type { Binary, NewValue, Value } from './database/values.js';
export { german } from './languages/german.js';
export type {
  AdminOptions,
  Changes,
  ColumnField,
  Condition,
  Row,
  Section,
  TableOptions,
  TableWriter,
  Transaction,
  User,
  Write,
} from './options.js';
export { adminPage, type AdminPage } from './pages/admin-page.js';
export type { AdminClass } from './pages/admin-root.js';
