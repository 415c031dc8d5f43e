export const RESOURCES = Array.from({ length: 200 }, (_, index) => `res${index}`);

/** What the deepest handler answers. */
export const tree = (id, field) => ({ id, field, children: [] });

const POSTED = { name: 'First XI', players: [7, 9, 10] };

/** `lua` tells wrk to send something other than a plain GET of `path`. */
export const WORKLOADS = {
  nested: { path: '/res150/edit/5/field/Groups/tree', answer: tree('5', 'Groups') },
  static: { path: '/ping', answer: { pong: true } },
  post: {
    path: '/echo',
    body: JSON.stringify(POSTED),
    answer: POSTED,
    lua: `wrk.method = "POST"; wrk.body = '${JSON.stringify(POSTED)}'; wrk.headers["Content-Type"] = "application/json"`,
  },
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
