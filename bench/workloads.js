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

const POSTED = { name: 'First XI', players: [7, 9, 10] };

/** `lua` tells wrk to send something other than a plain GET of `path`. */
export const WORKLOADS = {
  nested: { path: '/res150/edit/5/field/Groups/tree', answer: tree('5', 'Groups') },
  static: { path: '/ping', answer: { pong: true } },
  post: { path: '/echo', ...posting(POSTED), answer: POSTED },
  'typed post': { path: '/articles', ...posting(DRAFT), status: 201, answer: asSent(stored(DRAFT)) },
  'typed list': { path: '/articles', answer: asSent(ARTICLES) },
  missing: { path: '/nowhere/at/all', status: 404 },
  async: { path: '/later/edit/5/field/Groups/tree', answer: tree('5', 'Groups') },
  spread: {
    path: '/res7/edit/1234/field/F9/tree',
    answer: tree('1234', 'F9'),
    lua: `local requests, at = {}, 0
      init = function()
        for i = 1, 50000 do requests[i] = wrk.format("GET", "/res" .. i % 200 .. "/edit/" .. i .. "/field/F" .. i % 97 .. "/tree") end
      end
      request = function() at = at % #requests + 1; return requests[at] end`,
  },
};
