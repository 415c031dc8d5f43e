import { existsSync } from 'node:fs';
import type { DirectorOptions } from 'koa-baton';

// A variable that is set already wins over the file.
if (existsSync('.env')) process.loadEnvFile('.env');

function required(name: string): string {
  const value = process.env[name];
  if (value) return value;
  throw new Error(`${name} is not set. Put it in .env, and run this in the project's folder. See README.md.`);
}

export const officeDatabase = required('OFFICE_DATABASE');
export const accountsDatabase = required('ACCOUNTS_DATABASE');
export const secret = required('SECRET');
export const environment = (process.env.BATON_ENV || 'live') as DirectorOptions['environment'];

if (accountsDatabase === officeDatabase)
  throw new Error('ACCOUNTS_DATABASE must be a database of its own, or the office would show the accounts.');
