import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { duckDbRows, openDuckDb } from '../../benchmarks/support/duckdb.js';
import { ROOT } from '../support/program.js';

async function linesOf(example: string): Promise<Record<string, unknown>[]> {
  const args = ['--import', 'tsx', `examples/${example}.ts`];
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    cwd: ROOT,
    timeout: 45_000,
  });
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

test("the service's client ends on DuckDB's answer", async () => {
  const [{ delay }] = await duckDbRows(
    await openDuckDb(1),
    `SELECT avg(delay) AS delay FROM 'node_modules/vega-datasets/data/flights-3m.parquet' WHERE origin = 'SFO'`,
  );
  const lines = await linesOf('service');
  expect(lines[0].isFinal).toBe(false);
  expect(lines.at(-1)).toMatchObject({ isFinal: true, delay: expect.closeTo(Number(delay), 9) });
});

test('the events add up', async () => {
  expect((await linesOf('events')).at(-1)).toEqual({
    isFinal: true,
    rows: [
      { city: 'Lima', revenue: 3675 },
      { city: 'Oslo', revenue: 7500 },
    ],
  });
});
