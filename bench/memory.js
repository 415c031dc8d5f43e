// The server's heap after 1,000,000 different URLs, against after 100,000.
import { load, printTable, startServer } from './measure.js';

/** Stops once it has had `count` answers to URLs that were never sent before. */
const distinct = (from, count) => ({
  path: '/',
  lua: `local sent, answered = ${from}, 0
    request = function()
      sent = sent + 1
      return wrk.format("GET", "/res" .. sent % 200 .. "/edit/" .. sent .. "/field/F" .. sent .. "/tree?q=" .. sent)
    end
    response = function() answered = answered + 1; if answered >= ${count} then wrk.thread:stop() end end`,
});

export async function run() {
  const rows = [['', 'after 100,000', 'after 1,000,000', 'ratio']];
  for (const name of ['baton listener()', 'baton middleware()']) {
    const server = await startServer(name);
    try {
      const heaps = [];
      let total = 0;
      for (const goal of [100_000, 1_000_000]) {
        // Each run leaves a gap in the numbers for the requests that were still on their way.
        for (let runs = 0; total < goal; runs++) {
          if (runs === 200) throw new Error(`${name} is too slow to reach ${goal} requests.`);
          total += (await load(server.origin, distinct(total * 2, goal - total), 2)).count;
        }
        heaps.push(await server.heapUsed());
      }
      rows.push([
        name,
        ...heaps.map((bytes) => `${(bytes / 2 ** 20).toFixed(1)} MB`),
        `${(heaps[1] / heaps[0]).toFixed(2)}×`,
      ]);
    } finally {
      server.stop();
    }
  }
  printTable('Heap in use after a collection', rows);
}
