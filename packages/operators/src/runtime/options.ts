import {
  checkOptionNames,
  checkWholeNumber,
  describeValue,
  invalidArgument,
  type TaskScheduler,
} from '@ballpark/core';

/** How a query runs. None of it changes what the final answer means. */
export interface RunOptions {
  /** Where partitions are processed: `workerPool()`, `clusterScheduler()` or `inlineScheduler`. */
  readonly scheduler?: TaskScheduler | undefined;
  /** Chooses the random order. The default is a constant, so runs repeat. */
  readonly seed?: number | undefined;
  /** The order in which partitions are read. Estimates are only fair with `'random'`, the default. */
  readonly order?: 'random' | 'file' | undefined;
  /**
   * The least time between states, in ms: 0 gives one for each partition, and `Infinity` only the
   * final one. The default adapts to what a state costs.
   */
  readonly pace?: number | undefined;
  /** How estimates are made: from the sampling design, or by fitting a power to the growth so far. */
  readonly estimator?: 'auto' | 'growth' | undefined;
  /** The most rows in a partition. */
  readonly partitionRows?: number | undefined;
  /** `'keepJoins'` joins in the order and on the sides that were written. `'off'` applies no rule at all. */
  readonly optimizer?: 'auto' | 'keepJoins' | 'off' | undefined;
  /**
   * The most bytes that the query may keep, past which it fails with `MEMORY_LIMIT`. The default is a
   * third of the machine's or the container's memory, and `Infinity` turns the limit off.
   */
  readonly memoryLimit?: number | undefined;
}

export const DEFAULT_SEED = 1;

function demand(isMet: boolean, name: string, wanted: string, value: unknown): void {
  if (!isMet) throw invalidArgument(`${name} must be ${wanted}, not ${describeValue(value)}.`);
}

const CHECKS: { readonly [Name in keyof RunOptions]-?: (value: unknown, name: string) => void } = {
  scheduler: (value, name) => {
    const { run, size = 0 } = (value ?? {}) as Partial<TaskScheduler>;
    const runsTasks = typeof run === 'function' && size >= 1;
    demand(runsTasks, name, 'a workerPool(), a clusterScheduler() or inlineScheduler', value);
  },
  seed: (value, name) => demand(Number.isFinite(value), name, 'a finite number', value),
  order: (value, name) =>
    demand(value === 'random' || value === 'file', name, "'random' or 'file'", value),
  pace: (value, name) =>
    demand(typeof value === 'number' && value >= 0, name, '0 or more ms', value),
  estimator: (value, name) =>
    demand(value === 'auto' || value === 'growth', name, "'auto' or 'growth'", value),
  optimizer: (value, name) => {
    const isMode = value === 'auto' || value === 'keepJoins' || value === 'off';
    demand(isMode, name, "'auto', 'keepJoins' or 'off'", value);
  },
  partitionRows: (value, name) => checkWholeNumber(name, value, 1),
  memoryLimit: (value, name) =>
    demand(typeof value === 'number' && value >= 1, name, '1 or more bytes, or Infinity', value),
};

/** The options that are set, checked. */
export function checkedOptions(options: RunOptions): RunOptions {
  checkOptionNames('withOptions()', options, Object.keys(CHECKS));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) CHECKS[name as keyof RunOptions](value, name);
  return Object.fromEntries(given);
}
