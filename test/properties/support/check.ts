import { expect } from '@jest/globals';
import fc from 'fast-check';
import { explain, finalState, withOptions, type Edf, type RunOptions, type State } from 'ballpark';
import { tap } from 'rxjs';
import { differenceBetween } from '../../../benchmarks/support/compare.js';
import { draws, runSettings, type Draw } from './draw.js';
import type { Oracle } from './oracle.js';
import type { Inputs, Pipeline } from './pipeline.js';
import type { SOURCES } from './sources.js';
import { tableSql, type TestTable } from './tables.js';

export interface Case {
  readonly tables: Readonly<Record<string, TestTable>>;
  readonly source: (typeof SOURCES)[string];
  readonly pipeline: Pipeline;
  readonly options: RunOptions;
}

export const NO_TIMEOUT = 2 ** 31 - 1;
const MOST_PARTITIONS = 20;

// The engines may skip different rows, so one may meet an overflow that the other does not.
const OVERFLOW =
  /Out of Range Error|Overflow|Conversion Error|gives a result beyond|decimal places|Needed scale/;

function discardOverflow(error: Error): never {
  fc.pre(!OVERFLOW.test(error.message));
  throw error;
}

export function randomOptions(draw: Draw, tables: readonly TestTable[]): RunOptions {
  const rows = Math.max(...tables.map(({ length }) => length));
  return {
    partitionRows: Math.max(draw.pick([10_000, 1, 3, 16, 50]), Math.ceil(rows / MOST_PARTITIONS)),
    // Random by default, except under a bare limit, whose rows would otherwise be arbitrary.
    order: draw.pick(['file', undefined]),
    seed: draw.integer(0, 100),
    pace: draw.pick([Infinity, 0, 0]),
    estimator: draw.pick(['auto', 'growth']),
  };
}

function queryOf(pipeline: Pipeline, inputs: Inputs): Edf {
  return pipeline.edf(inputs).pipe(withOptions(inputs.options));
}

/** Reads every state on the way. An estimate must not fail where the exact answer does not. */
async function lastState(pipeline: Pipeline, inputs: Inputs): Promise<State> {
  const states: State[] = [];
  try {
    await finalState(queryOf(pipeline, inputs).pipe(tap((state) => states.push(state))));
  } catch (error) {
    const options = { ...inputs.options, pace: Infinity };
    await finalState(queryOf(pipeline, { ...inputs, options })).catch(discardOverflow);
    throw error;
  }
  for (const state of states) expect(state.intervals()).toHaveLength(state.rows().length);
  const progress = states.map((state) => state.progress as number);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  return states[states.length - 1];
}

/** Expects the case to end equal to DuckDB, and gives its plan. */
export async function check(draw: Draw, oracle: Oracle, given: Case): Promise<string> {
  const { pipeline, options, source } = given;
  let plan = '';
  try {
    const tables: Record<string, Edf> = {};
    for (const [name, table] of Object.entries(given.tables)) {
      await oracle.load(name, table);
      tables[name] = await source({ draw, table, oracle, name });
    }
    const expected = await oracle.rows(pipeline.sql).catch(discardOverflow);
    plan = await explain(queryOf(pipeline, { tables, options })).catch(discardOverflow);
    const actual = (await lastState(pipeline, { tables, options })).rows();
    const ordered = pipeline.order === 'sorted';
    const inexact = pipeline.columns.filter((c) => c.isInexact).map(({ name }) => name);
    expect(differenceBetween(actual, expected, { ordered, inexact })).toBeUndefined();
    return plan;
  } catch (error) {
    if (fc.PreconditionFailure.isFailure(error)) throw error;
    const tables = Object.entries(given.tables).map(([name, t]) => `${name}: ${tableSql(t)}`);
    const settings = JSON.stringify({ ...options, scheduler: undefined });
    throw new Error([error, ...tables, pipeline.sql, settings, plan].join('\n'), { cause: error });
  }
}

/** Each name gets cases of its own. Shrinking one choice changes all later ones, so it is off. */
export function forRandomCases(
  name: string,
  count: number,
  run: (draw: Draw) => Promise<void>,
): Promise<void> {
  const { seed, numRuns } = runSettings(count);
  return fc.assert(fc.asyncProperty(draws, run), {
    seed: seed + 1000 * [...name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0),
    numRuns,
    maxSkipsPerRun: 1,
    endOnFailure: true,
    includeErrorInReport: true,
  });
}
