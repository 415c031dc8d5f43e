import { fileURLToPath } from 'node:url';
import type { Settings } from 'koa-baton';

// This file runs from app/ or from build/, so paths start at the folder above.
const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** An environment variable. One that is empty counts as not set. */
const variable = (name: string): string | undefined => process.env[name] || undefined;

export const settings = {
  /** `dev`, `test` or `live`. Baton refuses any other. */
  environment: (variable('BATON_ENV') ?? 'live') as Settings['environment'],
  port: variable('PORT') ?? '3000',
  /** The admin's password. Without it, one is made on the first start. */
  password: variable('ADMIN_PASSWORD'),
  dataFolder: variable('DATA_DIR') ?? inProject('data'),
  configFolder: inProject('config'),
  stylesheet: inProject('app/public/site.css'),
};
