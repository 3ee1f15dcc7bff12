import { expect, test } from '@jest/globals';
import {
  col,
  finalState,
  inlineScheduler,
  select,
  when,
  where,
  withOptions,
  type Edf,
} from 'ballpark';
import { differenceBetween } from '../../benchmarks/support/compare.js';
import type { Row } from '../../benchmarks/support/duckdb.js';
import { COLUMN_TYPES, type ColumnType, type Family } from '../properties/support/column-types.js';
import {
  applied,
  FUNCTIONS,
  type Term,
  type TestFunction,
} from '../properties/support/functions.js';
import { Oracle } from '../properties/support/oracle.js';
import { asArrow, asRows } from '../properties/support/sources.js';
import { codeAt, crossProduct } from '../properties/support/tables.js';
import { columnTerm } from '../properties/support/terms.js';

const oracle = new Oracle();

// With more arguments, fewer types stand for a family, or the combinations would be too many.
const LEFT_OUT = [
  [],
  ['int8', 'int16', 'uint8', 'uint16', 'uint32', 'decimal(18,4)', 'timestamp(ms)'],
  [
    'int8',
    'int16',
    'int32',
    'uint8',
    'uint16',
    'uint32',
    'uint64',
    'decimal(9,2)',
    'decimal(38,10)',
    'timestamp(s)',
    'timestamp(ms)',
  ],
];
const MOST_VALUES = [Infinity, Infinity, 8];

function typeCombinations(families: readonly Family[]): ColumnType[][] {
  const types = COLUMN_TYPES.filter(({ name }) => !LEFT_OUT[families.length - 1].includes(name));
  return families.reduce<ColumnType[][]>(
    (starts, family) =>
      starts.flatMap((start) => types.filter((t) => t.family === family).map((t) => [...start, t])),
    [[]],
  );
}

const cases = new Map<string, { types: ColumnType[]; functions: TestFunction[] }>();
for (const fn of Object.values(FUNCTIONS).flat()) {
  for (const types of typeCombinations(fn.args)) {
    const title = types.map(({ name }) => name).join(', ');
    cases.set(title, { types, functions: [...(cases.get(title)?.functions ?? []), fn] });
  }
}

async function rowsOf(edf: Edf): Promise<Row[]> {
  return (await finalState(edf.pipe(withOptions({ scheduler: inlineScheduler })))).rows();
}

test.each([...cases])(
  'functions of %s equal DuckDB on edge values',
  async (_, { types, functions }) => {
    const most = MOST_VALUES[types.length - 1];
    const table = crossProduct(
      types.map((type) => ({ type, pool: [null, ...type.edges.slice(0, most)] })),
    );
    const args = table.columns.map(({ name, type }) => columnTerm({ name, family: type.family }));
    const terms: Term[] = functions.map((fn) => applied(fn, args));
    await oracle.load('t', table);
    // A list is null only where DuckDB refuses the row.
    const outputs = terms.map(({ sql }, i) => `TRY([${sql}]) AS f${i}`);
    const answers = (await oracle.rows(`SELECT ${outputs.join(', ')} FROM t`)) as Record<
      string,
      unknown[] | null
    >[];
    const sources = { plain: asRows(table), dictionary: await asArrow(table, true) };
    const inputsAt = (id: number): string =>
      JSON.stringify(table.columns.map((c) => c.pool[codeAt(c, id)]));

    const problems: string[] = [];
    for (const [form, source] of Object.entries(sources)) {
      const refused = terms.map((_, i) => answers.flatMap((row, id) => (row[`f${i}`] ? [] : [id])));
      const guarded = terms.map(({ expr }, i) => [
        `f${i}`,
        refused[i].length > 0 ? when(col('id').isIn(refused[i]).not(), expr) : expr,
      ]);
      const actual = await rowsOf(source.pipe(select(Object.fromEntries(guarded))));
      for (const [i, { name, isInexact }] of functions.entries()) {
        const wrong = answers.flatMap((row, id) => {
          const [ours, theirs] = [
            { value: actual[id][`f${i}`] },
            { value: row[`f${i}`]?.[0] ?? null },
          ];
          if (Object.is(ours.value, theirs.value)) return [];
          const isClose = typeof ours.value !== 'number' || isInexact;
          const difference = differenceBetween([ours], [theirs], {
            ordered: true,
            inexact: ['value'],
          });
          if (isClose && !difference) return [];
          return [
            `${name} of ${form} ${inputsAt(id)}: ${difference ?? `${ours.value}, not ${theirs.value}`}`,
          ];
        });
        problems.push(...[...new Set(wrong)].slice(0, 3));
        const id = refused[i].at(form === 'plain' ? 0 : -1);
        if (id === undefined) continue;
        const alone = source.pipe(where(col('id').eq(id)), select({ value: terms[i].expr }));
        const outcome = await rowsOf(alone).then(
          ([row]) => row.value,
          (error) => error.code,
        );
        if (outcome !== 'INVALID_VALUE')
          problems.push(`${name} of ${inputsAt(id)} gave ${outcome}, not an error`);
      }
    }
    expect(problems).toEqual([]);
  },
);
