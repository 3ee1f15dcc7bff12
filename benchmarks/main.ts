import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { accuracy } from './suites/accuracy.js';
import { bundleSize } from './suites/bundle-size.js';
import { cluster } from './suites/cluster.js';
import { cold } from './suites/cold.js';
import { countOfCounts } from './suites/count-of-counts.js';
import { csv } from './suites/csv.js';
import { depth } from './suites/depth.js';
import { events } from './suites/events.js';
import { http } from './suites/http.js';
import { importTime } from './suites/import-time.js';
import { intervalCost } from './suites/interval-cost.js';
import { json } from './suites/json.js';
import { manyFiles } from './suites/many-files.js';
import { memory } from './suites/memory.js';
import { output } from './suites/output.js';
import { partitions } from './suites/partitions.js';
import { peers } from './suites/peers.js';
import { scaling } from './suites/scaling.js';
import { service } from './suites/service.js';
import type { Settings } from './suites/settings.js';
import { singleSums } from './suites/single-sums.js';
import { soak } from './suites/soak.js';
import { speed } from './suites/speed.js';
import { startup } from './suites/startup.js';
import { sqlSuite } from './suites/sql.js';
import { tpch } from './suites/tpch.js';
import { PIPELINES } from './tpch/pipelines/index.js';

const SUITES = new Map<string, (settings: Settings) => Promise<void>>(
  Object.entries({
    speed,
    cold,
    peers,
    partitions,
    'single-sums': singleSums,
    scaling,
    tpch,
    sql: sqlSuite,
    memory,
    depth,
    startup,
    accuracy,
    'interval-cost': intervalCost,
    'count-of-counts': countOfCounts,
    csv,
    json,
    http,
    'many-files': manyFiles,
    output,
    events,
    service,
    cluster,
    soak,
    import: importTime,
    'bundle-size': bundleSize,
  }),
);

const USAGE = `npm run bench -- [suite...] [--scale 1] [--runs 7] [--seeds 200] [--queries 1,6]
Suites: ${[...SUITES.keys()].join(', ')}. The default is speed. Data goes to benchmarks/data.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: 'string', default: '1' },
    runs: { type: 'string', default: '7' },
    seeds: { type: 'string', default: '200' },
    queries: { type: 'string', default: Object.keys(PIPELINES).join() },
    help: { type: 'boolean', default: false },
  },
});
const settings: Settings = {
  scale: Number(values.scale),
  runs: Number(values.runs),
  seeds: Number(values.seeds),
  queries: values.queries.split(',').map(Number),
};
const names = positionals.length > 0 ? positionals : ['speed'];
const isValid =
  names.every((name) => SUITES.has(name)) &&
  settings.scale > 0 &&
  settings.runs >= 1 &&
  settings.seeds >= 1 &&
  settings.queries.every((query) => query in PIPELINES);

if (values.help || !isValid) {
  console.log(USAGE);
  process.exit(isValid ? 0 : 2);
}
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
for (const name of names) await SUITES.get(name)?.(settings);
