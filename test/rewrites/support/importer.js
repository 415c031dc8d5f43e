// Imports into LOCATION, and kills itself just after the first statement that matches DIE_AFTER.
import { openRewriteStore } from 'koa-baton/rewrites';

const fatal = new RegExp(process.env.DIE_AFTER);
const onQuery = (sql) => fatal.test(sql) && process.kill(process.pid, 'SIGKILL');
const store = await openRewriteStore(process.env.LOCATION, { onQuery });

// Enough for SQLite to spill uncommitted pages from its cache to the file.
const rows = Array.from({ length: 8000 }, (_, n) => `${'long-'.repeat(40)}${n},new/${n},301,,\n`);
await store.importCSV(
  Buffer.from(`path,target,redirect,type,id\nmoved,x,,post,7\nsale,y,302,,\n${rows.join('')}`),
);
await store.close();
