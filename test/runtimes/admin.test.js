import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { newShop } from '../admin/support/office.js';
import { bun, deno, offline } from './binaries.js';

const APP = join(import.meta.dirname, '../admin/support/sqlite-app.js');
const URLS = [
  '/office/order/1',
  '/office/order/-/tool/export',
  '/office/ledger/9007199254740993/ItemEditForm/field/file/download',
];
const DENO = [
  'run',
  '--cached-only',
  '--no-lock',
  '--no-prompt',
  '--allow-read',
  '--allow-write',
  '--allow-env',
  '--allow-sys',
];

async function run(t, program, options) {
  const env = { ...process.env, ...offline };
  return (await promisify(execFile)(program, [...options, APP, await newShop(t), ...URLS], { env })).stdout;
}

test.serial("the admin's SQLite runs under Bun, and lets it end", async (t) => {
  t.is(await run(t, bun(), ['--no-install']), '200\n200\n200\n');
});

test.serial("the admin's SQLite runs under Deno, and lets it end", async (t) => {
  t.is(await run(t, deno(), [...DENO, '--allow-run']), '200\n200\n200\n');
});

test.serial('without the permission to start a process, Deno is told what to allow', async (t) => {
  t.regex(await run(t, deno(), DENO), /^admin\(\) cannot open .*child process.*--allow-run/s);
});
