// A small site, on Baton and on Fastify: a page of escaped rows, a row from PostgreSQL, and a static file.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { importPeer, listen } from './peers/servers.js';
import { PLAYER_QUERY, PLAYERS, STYLES } from './workloads.js';

/** Starts PostgreSQL and writes the static file. The servers find both through the environment. */
export async function prepareClub() {
  const { startCluster } = await import('../scripts/postgres-cluster.js');
  process.env.CLUB_DATABASE = await startCluster();
  const pool = await openPool();
  await pool.query('create table player (id integer primary key, name text, city text, goals integer)');
  for (const player of PLAYERS)
    await pool.query('insert into player values ($1, $2, $3, $4)', Object.values(player));
  await pool.end();

  const folder = (process.env.CLUB_ASSETS = mkdtempSync(path.join(tmpdir(), 'baton-bench-')));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  writeFileSync(path.join(folder, 'site.css'), STYLES);
}

async function openPool() {
  const { default: pg } = await import('pg');
  return new pg.Pool({ connectionString: process.env.CLUB_DATABASE });
}

async function baton(options) {
  const { Controller, Director, html, staticFiles } = await import('koa-baton');
  const pool = await openPool();
  class Players extends Controller {
    static url_handlers = { 'GET /': 'index', 'GET $ID!': 'show' };
    static allowed_actions = ['show'];
    index() {
      const title = 'Players';
      const rows = PLAYERS.map(
        ({ id, name, city, goals }) =>
          html`<tr><td><a href="/players/${id}">${name}</a></td><td>${city}</td><td>${goals}</td></tr>`,
      );
      return html`<!doctype html><title>${title}</title><h1>${title}</h1><table>${rows}</table>`;
    }
    async show(request) {
      return (await pool.query(PLAYER_QUERY, [request.param('ID')])).rows[0];
    }
  }
  const rules = { players: Players, assets: staticFiles(process.env.CLUB_ASSETS) };
  return listen(new Director({ rules, ...options }).listener());
}

export const clubServers = {
  'baton club': () => baton({}),
  'baton club, no batching': () => baton({ batchWrites: false }),

  /** The template is compiled once and called directly, which is quicker than through @fastify/view. */
  async 'fastify club'() {
    const app = (await importPeer('fastify')).default();
    const eta = new (await import('eta')).Eta();
    const page = eta.compile(
      '<!doctype html><title><%= it.title %></title><h1><%= it.title %></h1><table><% for (const { id, name, city, goals } of it.players) { %>' +
        '<tr><td><a href="/players/<%= id %>"><%= name %></a></td><td><%= city %></td><td><%= goals %></td></tr><% } %></table>',
    );
    const pool = await openPool();
    const [integer, string] = [{ type: 'integer' }, { type: 'string' }];
    const player = {
      type: 'object',
      properties: { id: integer, name: string, city: string, goals: integer },
    };
    app.get('/players', (_request, reply) => {
      reply.type('text/html; charset=utf-8').send(eta.render(page, { title: 'Players', players: PLAYERS }));
    });
    app.get(
      '/players/:id',
      { schema: { response: { 200: player } } },
      async ({ params }) => (await pool.query(PLAYER_QUERY, [params.id])).rows[0],
    );
    app.register(importPeer('@fastify/static'), { root: process.env.CLUB_ASSETS, prefix: '/assets/' });
    await app.listen({ port: 0, host: '127.0.0.1' });
    return app.server;
  },
};
