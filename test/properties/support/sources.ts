import { Dictionary, Int32, makeData, RecordBatch, Table, type Data } from 'apache-arrow';
import { finalState, fromArrow, fromRows, readParquet, type Edf } from 'ballpark';
import { cellValue } from './column-types.js';
import type { Draw } from './draw.js';
import type { Oracle } from './oracle.js';
import { codeAt, ID, SORT_KEY, type TestColumn, type TestTable } from './tables.js';

type Range = readonly [start: number, end: number];

export function asRows(
  { length, columns }: TestTable,
  options: { clusteredBy?: string } = {},
): Edf {
  const rows = Array.from({ length }, (_, id) => ({
    id,
    ...Object.fromEntries(columns.map((c) => [c.name, cellValue(c.pool[codeAt(c, id)], c.type)])),
  }));
  const types = Object.fromEntries([ID, ...columns].map(({ name, type }) => [name, type.name]));
  return fromRows<Record<string, unknown>>(rows, { types, ...options });
}

async function asDictionary(column: TestColumn, [start, end]: Range): Promise<Data> {
  const pool = { length: column.pool.length, columns: [{ ...column, run: 1, stride: 1 }] };
  const dictionary = (await finalState(asRows(pool))).toArrow().getChildAt(1)!;
  return makeData({
    type: new Dictionary(dictionary.type, new Int32()),
    data: Int32Array.from({ length: end - start }, (_, i) => codeAt(column, start + i)),
    dictionary,
  });
}

/** A record batch for each range, with the columns as dictionaries of their pools if wanted. */
export async function asArrow(
  table: TestTable,
  useDictionaries: boolean,
  ranges: readonly Range[] = [[0, table.length]],
): Promise<Edf> {
  const plain = (await finalState(asRows(table))).toArrow();
  const batches: RecordBatch[] = [];
  for (const range of ranges) {
    const children: Record<string, Data> = {};
    for (const column of [ID, ...table.columns]) {
      const vector = plain.getChild(column.name)!;
      const [whole = makeData({ type: vector.type })] = vector.data;
      children[column.name] =
        useDictionaries && 'pool' in column
          ? await asDictionary(column, range)
          : whole.slice(range[0], range[1] - range[0]);
    }
    batches.push(new RecordBatch(children));
  }
  return fromArrow(
    new Table(
      batches[0].schema,
      batches.map((b) => new RecordBatch(batches[0].schema, b.data)),
    ),
  );
}

/** Cuts the rows into ranges, some of which may be empty. */
function randomRanges(draw: Draw, length: number): Range[] {
  const cuts = draw.several(0, 3, () => draw.pick([draw.integer(0, length), length >> 1]));
  const bounds = [0, ...cuts.sort((a, b) => a - b), length];
  return bounds.slice(1).map((end, i) => [bounds[i], end]);
}

export interface SourceCase {
  readonly draw: Draw;
  readonly table: TestTable;
  /** It holds the table already, under `name`. */
  readonly oracle: Oracle;
  readonly name: string;
}

/** The ways in which a table can reach a query. */
export const SOURCES: Readonly<Record<string, (given: SourceCase) => Promise<Edf>>> = {
  fromRows: async ({ table }) => asRows(table),
  fromArrow: ({ draw, table }) => asArrow(table, draw.oneIn(2), randomRanges(draw, table.length)),
  readParquet: async ({ draw, table, oracle, name }) => {
    const paths: string[] = [];
    for (const [start, end] of randomRanges(draw, table.length)) {
      const options = [
        'ROW_GROUP_SIZE 2048',
        `DICTIONARY_SIZE_LIMIT ${draw.pick([1000, 1000, 0])}`,
        `PARQUET_VERSION ${draw.pick(['V1', 'V2'])}`,
      ];
      const rows = `FROM ${name} WHERE id >= ${start} AND id < ${end}`;
      paths.push(await oracle.writeParquet(rows, options));
    }
    return readParquet(paths);
  },
};

/** Files of a few rows each, so that keys straddle them. */
async function smallFiles({ draw, table, oracle, name }: SourceCase): Promise<string[]> {
  const paths: string[] = [];
  for (let start = 0, end; start < table.length; start = end) {
    end = start + draw.integer(1, table.length >> 1);
    const path = await oracle.writeParquet(`FROM ${name} WHERE id >= ${start} AND id < ${end}`);
    paths.push(path);
  }
  return paths;
}

/** The ways in which a query can learn that a table is sorted on its key. */
export const SORTED_SOURCES: typeof SOURCES = {
  'declared rows': async ({ table }) => asRows(table, { clusteredBy: SORT_KEY }),
  'declared Parquet': async (given) =>
    readParquet(await smallFiles(given), { clusteredBy: SORT_KEY }),
  'Parquet statistics': async (given) => readParquet(await smallFiles(given)),
};
