export const RESOURCES = Array.from({ length: 200 }, (_, index) => `res${index}`);

/** What the deepest handler answers. */
export const tree = (id, field) => ({ id, field, children: [] });

const author = { id: 7, name: 'Ada Lovelace', passwordHash: 'not for clients' };
const createdAt = new Date('2026-01-02T03:04:05Z');

const DRAFT = {
  title: 'First XI',
  text: 'A short report of the match.',
  stars: 4,
  tags: ['home', 'win'],
};
export const stored = ({ title, text, stars, tags }, id = 1) => ({
  id,
  title,
  text,
  stars,
  tags,
  createdAt,
  author,
  flagged: false,
});
export const ARTICLES = Array.from({ length: 20 }, (_, id) => stored(DRAFT, id));

const HIDDEN = ['passwordHash', 'flagged'];
const asSent = (value) =>
  JSON.parse(JSON.stringify(value, (key, each) => (HIDDEN.includes(key) ? undefined : each)));

const posting = (value) => ({
  body: JSON.stringify(value),
  lua: `wrk.method = "POST"; wrk.body = '${JSON.stringify(value)}'; wrk.headers["Content-Type"] = "application/json"`,
});

/** Each name has something to escape. */
export const PLAYERS = Array.from({ length: 20 }, (_, id) => ({
  id,
  name: `Player <${id}> & "friends"`,
  city: "St John's",
  goals: id * 3,
}));

export const PLAYER_QUERY = 'select id, name, city, goals from player where id = $1';
export const STYLES = '.a { color: red; }\n\n'.repeat(2560);

const playerRow = ({ id, goals }) =>
  `<tr><td><a href="/players/${id}">Player &lt;${id}&gt; &amp; &quot;friends&quot;</a></td><td>St John&#39;s</td><td>${goals}</td></tr>`;

const POSTED = { name: 'First XI', players: [7, 9, 10] };

/**
 * `answer` is the JSON that must come back, or `text` the very text. `lua` tells wrk to send something other than a
 * plain GET of `path`. A server's time for a request goes on falling for about `warmUp` requests.
 */
export const WORKLOADS = {
  get: { path: '/res150/edit/5/field/Groups/tree', answer: tree('5', 'Groups') },
  post: { path: '/echo', ...posting(POSTED), answer: POSTED },
  'typed post': { path: '/articles', ...posting(DRAFT), status: 201, answer: asSent(stored(DRAFT)) },
  'typed list': { path: '/articles', answer: asSent(ARTICLES), warmUp: 10_000 },
  page: {
    path: '/players',
    text: `<!doctype html><title>Players</title><h1>Players</h1><table>${PLAYERS.map(playerRow).join('')}</table>`,
  },
  row: { path: '/players/7', answer: PLAYERS[7], warmUp: 10_000 },
  file: { path: '/assets/site.css', text: STYLES, warmUp: 5000 },
};
