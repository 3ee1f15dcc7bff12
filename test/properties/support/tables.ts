import type { TypeName } from 'ballpark';
import { cellSql, COLUMN_TYPES, typeCalled, type Cell, type ColumnType } from './column-types.js';
import type { Draw } from './draw.js';

export interface TestColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** The values that the rows choose from. Some may go unused. */
  readonly pool: readonly Cell[];
  /** How many rows in a row share a value. Long runs give statistics something to prune. */
  readonly run: number;
  /** Scrambles the choice. With 1, the rows go through the pool in order. */
  readonly stride: number;
}

/** A table given by a formula, so that a large one is as cheap to make and to print as a small one. */
export interface TestTable {
  readonly length: number;
  readonly columns: readonly TestColumn[];
}

/** Every table also has this column, which numbers its rows from 0. */
export const ID = { name: 'id', type: typeCalled('int64') } as const;

const PRIME = 10_007;

export function codeAt({ pool, run, stride }: TestColumn, row: number): number {
  return ((Math.floor(row / run) * stride) % PRIME) % pool.length;
}

export function tableSql({ length, columns }: TestTable): string {
  const values = columns.map(({ name, type, pool, run, stride }) => {
    const list = pool.map((cell) => cellSql(cell, type)).join(', ');
    return `[${list}][(id // ${run} * ${stride}) % ${PRIME} % ${pool.length} + 1] AS ${name}`;
  });
  return `SELECT ${['id', ...values].join(', ')} FROM range(${length}) AS numbers(id)`;
}

/** A row for each combination of the pools' values, in columns called `c0`, `c1` and so on. */
export function crossProduct(pools: readonly Pick<TestColumn, 'type' | 'pool'>[]): TestTable {
  // With each combination twice, a dictionary is always shorter than its column.
  let length = 2;
  const columns = pools.map(({ type, pool }, i) => {
    const run = length;
    length *= pool.length;
    return { name: `c${i}`, type, pool, run, stride: 1 };
  });
  return { length, columns };
}

export function randomCell(draw: Draw, type: ColumnType): Cell {
  if (draw.oneIn(8)) return null;
  return draw.oneIn(2) ? draw.from(type.any) : draw.pick(type.edges);
}

function randomType(draw: Draw): ColumnType {
  const family = draw.pick([...new Set(COLUMN_TYPES.map((type) => type.family))]);
  const wanted = draw.oneIn(3) ? draw.pick(['integer', 'decimal', 'float64', 'string']) : family;
  return draw.pick(COLUMN_TYPES.filter((type) => type.family === wanted));
}

export function randomTable(draw: Draw): TestTable {
  const length = draw.pick([12, 1, 5, 30, 30, 70, 70, 200, 200, 0, 200, 30, 70, 12, 5000]);
  const columns = draw.several(1, 6, (i): TestColumn => {
    const type = randomType(draw);
    return {
      name: `c${i}`,
      type,
      pool: draw.oneIn(15) ? [null] : draw.several(1, 10, () => randomCell(draw, type)),
      run: draw.pick([1, 1, 3, Math.ceil(length / 4) || 1]),
      stride: draw.integer(1, PRIME - 1),
    };
  });
  return { length, columns };
}

export const SORT_KEY = 'key';

/** Types that compare with each other, and how a rising number is written in them. */
const SORT_KEY_KINDS: readonly [types: readonly TypeName[], text: (n: number) => string][] = [
  [['int32', 'int64', 'uint16'], String],
  [['int32', 'int64', 'decimal(9,2)'], (n) => String(n - 20)],
  [['int64'], (n) => String(n * 1e9)],
  [['int64', 'uint64'], (n) => String(2n ** 53n - 20n + BigInt(n))],
  [['string'], (n) => `é${String(n).padStart(4, '0')}`],
  [['date'], (n) => new Date((n - 20) * 86_400_000).toISOString().slice(0, 10)],
];

/** Tables that are sorted on a key with gaps, repeats and sometimes nulls, and share many keys. */
export function sortedTables(draw: Draw, count: number): TestTable[] {
  const [types, text] = draw.pick(SORT_KEY_KINDS);
  return Array.from({ length: count }, () => {
    const length = draw.pick([12, 30, 30, 70]);
    const rises = draw.pick([[1], [0, 1], [0, 0, 1, 2], [0, 0, 0, 0, 0, 3]]);
    const hasNulls = draw.oneIn(3);
    let n = draw.integer(0, 5);
    const pool = Array.from({ length }, () =>
      hasNulls && draw.oneIn(5) ? null : text((n += draw.pick(rises))),
    );
    const key = { name: SORT_KEY, type: typeCalled(draw.pick(types)), pool, run: 1, stride: 1 };
    return { length, columns: [key, ...randomTable(draw).columns.slice(0, 3)] };
  });
}
