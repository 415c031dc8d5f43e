import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { TextField } from 'koa-baton/forms';
import { seeded } from '../support/seeds.js';
import { onPostgres, openOffice } from './support/office.js';
import { randomSchema, ROWS } from './support/random-schema.js';

/** Each run makes a database. */
const MOST_RUNS = 400;
const FIELDS = ['mark', 'tenant', ...['id', 'code', 'one', 'two'].map((name) => ({ name, type: TextField }))];
const LIMITS = {
  readonly: { readonly: true },
  filter: { where: () => ({ tenant: 1 }) },
  null: { where: 'all' },
};

async function snapshot({ query }, tables) {
  const text = (name) => (onPostgres ? `${name}::text` : `quote(${name})`);
  const cells = ['id', 'code', 'one', 'two'].map((name) => `${text(name)} as ${name}`).join(', ');
  const rows = await query(
    tables
      .map(({ name }) => `select '${name}' as place, mark, tenant, ${cells} from ${name}`)
      .join(' union all '),
  );
  return new Map(rows.map((row) => [row.mark, row]));
}

/** Does one random write as a person would, and says yes to any question. Gives what the pages said. */
async function writeAtRandom(office, table, rows, pick, step) {
  const base = `/office/${table.name}`;
  const kind = pick(['delete', 'delete', 'many', 'key', 'key', 'link', 'add']);
  const chosen =
    kind === 'add' ? [] : [...new Set(kind === 'many' ? [pick(rows), pick(rows)] : [pick(rows)])];
  const link = pick(table.links);
  const fresh = ROWS + 1 + step;
  const edits = {
    key: pick([
      { id: `${fresh}` },
      { code: table.key.value(fresh) },
      { code: table.key.value(chosen[0]?.id).replace('k', 'K') },
    ]),
    link: { [link.column]: pick([...link.values, null]) ?? '' },
    add: {
      id: `${fresh}`,
      mark: `new${fresh}`,
      code: table.key.value(fresh),
      [link.column]: pick(link.values) ?? '',
    },
  }[kind];
  const url = {
    many: `${base}/-/tool/delete?${chosen.map(({ id }) => `grid-selected=${id}`).join('&')}`,
    add: `${base}/add`,
  }[kind];
  const button = edits ? 'save' : 'delete';
  let page = await office.open(url ?? `${base}/${chosen[0].id}`);
  let question = page;
  if (page.status === 200) page = await page.submit(edits, button);
  if (
    / will (be deleted|lose the reference|get the new value)\./.test(page.words) &&
    !/Saved\./.test(page.words)
  )
    page = await (question = page).submit({}, button);
  return { kind, chosen, page, question };
}

test('a write changes nothing that is forbidden, and nothing that was not announced', async (t) => {
  const seen = { done: 0, reached: 0, forbidden: 0 };
  const tryOne = async (draw) => {
    const pick = (list) => list[draw(fc.nat, { max: list.length - 1 })];
    const { schema, tables } = randomSchema(pick);
    const heard = [];
    const options = Object.fromEntries(
      tables.map(({ name, limit }) => [name, { ...LIMITS[limit], fields: FIELDS }]),
    );
    const office = await openOffice(
      t,
      { tables: options, onWrite: (write) => heard.push(write) },
      { schema },
    );
    const isForbidden = ({ place, tenant }) => {
      const { limit } = tables.find(({ name }) => name === place);
      return limit === 'readonly' || (limit === 'filter' && tenant !== 1);
    };
    let after = await snapshot(office, tables);
    for (let step = 0; step < 6; step++) {
      const before = after;
      const free = [...before.values()].filter((row) => !isForbidden(row));
      if (free.length === 0) break;
      const { place } = pick([...free.slice(0, 2 * ROWS), ...free.slice(0, ROWS), free.at(-1)]);
      const table = tables.find(({ name }) => name === place);
      heard.length = 0;
      const rows = free.filter((row) => row.place === place);
      const { kind, chosen, page, question } = await writeAtRandom(office, table, rows, pick, step);
      after = await snapshot(office, tables);
      const changed = [...before.values()].filter((row) => !isDeepStrictEqual(row, after.get(row.mark)));
      const added = [...after.values()].filter(({ mark }) => !before.has(mark));
      const check = (isRight, what) => {
        if (!isRight)
          throw new Error(
            `${what}\n${schema}\n${kind} ${JSON.stringify({ chosen, changed })}\n${question.words}\n${page.words}`,
          );
      };
      check(
        page.status < 500 && ![...changed, ...added].some(isForbidden),
        'A forbidden row changed, or the page failed.',
      );
      if (!/Saved\.|Deleted/.test(page.words)) {
        check(changed.length + added.length + heard.length === 0, 'A refused write changed something.');
        seen.forbidden += Number(/may not change/.test(page.words));
        continue;
      }
      seen.done++;
      check(added.length === Number(kind === 'add'), 'The wrong number of rows was added.');
      const own = changed.filter((row) => chosen.includes(row));
      check(heard.length >= own.length + added.length, 'onWrite missed a write.');
      if (kind === 'delete' || kind === 'many')
        check(
          chosen.every(({ mark }) => !after.has(mark)),
          'A deleted row is still there.',
        );
      for (const { name } of tables) {
        const others = changed.filter((row) => row.place === name && !chosen.includes(row));
        const announced = (ending) =>
          Number(
            new RegExp(`(\\d+) rows? of ${name}(?: \\([^)]*\\))? will ${ending}`, 'i').exec(
              question.words,
            )?.[1] ?? 0,
          );
        const reported = (heard[0]?.cascades ?? []).filter((each) => each.table === name);
        check(
          others.length === reported.reduce((sum, { count }) => sum + count, 0),
          `onWrite is wrong about ${name}.`,
        );
        check(
          others.filter(({ mark }) => !after.has(mark)).length <= announced('be deleted'),
          `More of ${name} went than was announced.`,
        );
        const total = announced('be deleted') + announced('lose') + announced('get');
        // Rows that only follow a key are announced at its field, with no question.
        check(
          others.length === total || (total === 0 && /follow/.test(question.words)),
          `The page is wrong about ${name}.`,
        );
        seen.reached += others.length;
      }
    }
    await office.office.close();
  };
  await fc.assert(fc.asyncProperty(fc.noBias(fc.gen()), tryOne), {
    ...seeded(25),
    numRuns: Math.min(seeded(25).numRuns, MOST_RUNS),
    endOnFailure: true,
    includeErrorInReport: true,
  });
  t.log(seen);
  t.true(seen.done > 30 && seen.reached > 15 && seen.forbidden > 3);
});
