// npm run bench -- [http] [startup] [baseline] [memory] [scaling] [tools] [types]
//   [--rounds 7] [--seconds 1] [--connections 32] [--workload page] [--group club]
//   [--baseline a976205] [--chinook chinook.sqlite]
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { WORKLOADS } from './workloads.js';

const PARTS = ['http', 'startup', 'baseline', 'memory', 'scaling', 'tools', 'types'];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '7' },
    seconds: { type: 'string', default: '1' },
    connections: { type: 'string', default: '32' },
    workload: { type: 'string', multiple: true },
    baseline: { type: 'string', default: 'a976205' },
    chinook: { type: 'string' },
    group: { type: 'string', multiple: true },
  },
});
const parts = positionals.length > 0 ? positionals : PARTS;

function stop(message) {
  console.error(message);
  process.exit(1);
}

const unknown = parts.find((part) => !PARTS.includes(part));
if (unknown) stop(`There is no benchmark "${unknown}". Choose from: ${PARTS.join(', ')}.`);
const strange = values.workload?.find((name) => !(name in WORKLOADS));
if (strange) stop(`There is no workload "${strange}". Choose from: ${Object.keys(WORKLOADS).join(', ')}.`);
if (['http', 'baseline', 'memory'].some((part) => parts.includes(part))) {
  const missing = ['wrk', 'taskset'].filter((tool) => spawnSync(tool, ['--version']).error);
  if (missing.length > 0)
    stop(`The benchmark needs ${missing.join(' and ')}. On Debian: apt-get install wrk util-linux`);
  if (os.availableParallelism() < 2)
    stop('The benchmark needs two cores: one for the server and one for wrk.');
}

console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}`);
const settings = {
  rounds: Number(values.rounds),
  seconds: Number(values.seconds),
  connections: Number(values.connections),
  workloads: values.workload,
  groups: values.group,
  baseline: values.baseline,
  chinook: values.chinook,
};
for (const part of parts) await (await import(`./${part}.js`)).run(settings);
