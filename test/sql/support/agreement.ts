import { expect } from '@jest/globals';
import { explain, readParquet, sql, withOptions, type Edf, type RunOptions } from 'ballpark';
import { differenceBetween } from '../../../benchmarks/support/compare.js';
import type { Row } from '../../../benchmarks/support/duckdb.js';
import type { Oracle } from '../../properties/support/oracle.js';
import { statesOf } from '../../support/states.js';

export type Tables = Record<string, Edf<object>>;

/** Rows go by position, as `c0`, `c1` and so on, since each engine names expressions in its own way. */
export interface Answer {
  readonly names: string[];
  readonly rows: Row[];
  readonly inexact: string[];
}

/** Each of DuckDB's tables as a Parquet file, with as many row groups as `groupsOf` says. */
export async function parquetTables(
  oracle: Oracle,
  groupsOf: (rows: number) => number,
): Promise<Tables> {
  const tables: Tables = {};
  for (const { name } of await oracle.rows('SHOW TABLES')) {
    const [{ rows }] = await oracle.rows(`SELECT count(*) AS rows FROM ${name}`);
    const groups = groupsOf(rows as number);
    const size = Math.max(1, Math.ceil((rows as number) / groups));
    // The writer ends a row group only between the chunks that it is given.
    const chunks = Array.from(
      { length: groups },
      (_, group) => `FROM ${name} WHERE rowid // ${size} = ${group}`,
    );
    const path = await oracle.writeParquet(chunks.join(' UNION ALL '), ['ROW_GROUP_SIZE 1']);
    tables[name as string] = readParquet(path);
  }
  return tables;
}

export async function duckDbAnswer(oracle: Oracle, query: string): Promise<Answer> {
  const columns = await oracle.rows(`DESCRIBE (${query}\n)`);
  const places = columns.map((_, i) => `c${i}`);
  return {
    names: columns.map((column) => column.column_name as string),
    rows: await oracle.rows(`FROM (${query}\n) AS answer(${places})`),
    inexact: places.filter((_, i) => columns[i].column_type === 'DOUBLE'),
  };
}

/** Whether a query has an ORDER BY outside all brackets, which must then leave no ties. */
function isOrdered(query: string): boolean {
  let outer = query.replace(/'[^']*'|"[^"]*"|--.*/g, '');
  while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, '');
  return /\border\s+by\b/i.test(outer);
}

/** Reads the states of a query, expects the last to hold the answer, and gives its names and plan. */
export async function expectAnswer(
  query: string,
  tables: Tables,
  options: RunOptions,
  { rows, inexact }: Answer,
  mostStatesRead = Infinity,
): Promise<{ names: string[]; plan: string }> {
  const edf = sql(query, { tables }).pipe(withOptions(options));
  let plan = '';
  try {
    plan = await explain(edf);
    const states = await statesOf(edf);
    const step = Math.max(1, Math.ceil(states.length / mostStatesRead));
    for (const state of states.filter((_, i) => i % step === 0))
      expect(state.intervals()).toHaveLength(state.rows().length);
    const progress = states.map((state) => state.progress as number);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(states.findIndex((state) => state.isFinal)).toBe(states.length - 1);

    const last = states[states.length - 1];
    const names = last.schema.map(({ name }) => name);
    const actual = last
      .rows()
      .map((row) => Object.fromEntries(names.map((name, i) => [`c${i}`, row[name]])));
    const difference = differenceBetween(actual, rows, { ordered: isOrdered(query), inexact });
    if (difference) throw new Error(`The answer differs: ${difference}.`);
    return { names, plan };
  } catch (error) {
    const settings = JSON.stringify({ ...options, scheduler: undefined });
    throw new Error([error, query, settings, plan].join('\n'), { cause: error });
  }
}
