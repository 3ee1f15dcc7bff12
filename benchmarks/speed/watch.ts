import { sql, withOptions, type RunOptions } from 'ballpark';
import type { Tables } from '../tpch/tables.js';
import type { Query } from './queries.js';
import { scoreRun, type Score, type Snapshot } from './scoring.js';

export interface Run extends Score {
  readonly rows: Snapshot['rows'];
}

/** Runs SQL text as a display would: every state is asked for its rows and its intervals. */
export function watchQuery(
  text: string,
  tables: Tables,
  options: RunOptions,
  see: (rows: Snapshot['rows'], isFinal: boolean) => void,
): Promise<void> {
  return sql(text, { tables })
    .pipe(withOptions(options))
    .forEach((state) => {
      const rows = state.rows();
      state.intervals();
      see(rows, state.isFinal);
    });
}

/** Parsing and planning are timed, and scoring is not. Each query and round has a seed of its own. */
export async function scoredRun(
  { number, text, measures }: Query,
  tables: Tables,
  options: RunOptions,
  round: number,
): Promise<Run> {
  const snapshots: Snapshot[] = [];
  const start = performance.now();
  await watchQuery(text, tables, { ...options, seed: 1000 * number + round }, (rows, isFinal) =>
    snapshots.push({ ms: performance.now() - start, isFinal, rows }),
  );
  return { ...scoreRun(snapshots, measures), rows: snapshots[snapshots.length - 1].rows };
}
