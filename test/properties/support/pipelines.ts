import { aggregate, derive, limit, orderBy, select, where, type Edf } from 'ballpark';
import { AGGREGATES } from './aggregates.js';
import type { Draw } from './draw.js';
import type { Term } from './functions.js';
import { ID, type TestTable } from './tables.js';
import { anyTerm, columnTerm, randomTerm, type ColumnInfo } from './terms.js';

/** One query, as operators and as SQL, with what the next step must know of its result. */
export interface Pipeline {
  /** Builds it over the tables that the SQL names. */
  edf(tables: Readonly<Record<string, Edf>>): Edf;
  readonly sql: string;
  readonly columns: readonly ColumnInfo[];
  /** Columns that told the rows apart, though some may since have been dropped. */
  readonly identity: readonly string[];
  /** `file` is the order that a limit takes rows in, but not the order of a result. */
  readonly order: 'file' | 'sorted' | 'none';
  /** How many steps it has, which makes the names of new columns distinct. */
  readonly depth: number;
}

/** `other` makes a further random pipeline, for a step with two inputs. */
type Step = (draw: Draw, input: Pipeline, other: () => Pipeline) => Pipeline;

type Named = Term & ColumnInfo;

function extended(
  input: Pipeline,
  operator: (source: Edf) => Edf,
  sql: (from: string) => string,
  changes: Partial<Pipeline> = {},
): Pipeline {
  return {
    ...input,
    edf: (tables) => operator(input.edf(tables)),
    sql: sql(`FROM (${input.sql}) AS step${input.depth}`),
    depth: input.depth + 1,
    ...changes,
  };
}

function named(prefix: string, { depth }: Pipeline, terms: readonly Term[]): Named[] {
  return terms.map((term, i) => ({ ...term, name: `${prefix}${depth}_${i}` }));
}

const kept = (column: ColumnInfo): Named => ({ ...column, ...columnTerm(column) });
const listSql = (terms: readonly Named[]): string =>
  terms.map(({ sql, name }) => `${sql} AS ${name}`).join(', ');
const outputsOf = (terms: readonly Named[]): Record<string, Term['expr']> =>
  Object.fromEntries(terms.map(({ name, expr }) => [name, expr]));

function selected(input: Pipeline, columns: readonly Named[]): Pipeline {
  const sql = (from: string): string => `SELECT ${listSql(columns)} ${from}`;
  return extended(input, select(outputsOf(columns)), sql, { columns });
}

/** Sorts by random keys and then by enough others to leave no tie that shows. */
function sorted(draw: Draw, given: Pipeline): Pipeline {
  const exact = given.columns.filter((column) => !column.isInexact);
  const identity = exact.filter(({ name }) => given.identity.includes(name));
  const isIdentified = identity.length === given.identity.length;
  if (!isIdentified && exact.length === 0) return { ...given, order: 'none' };
  const input = isIdentified ? given : selected(given, exact.map(kept));
  const terms = [
    ...draw.several(1, 2, () => anyTerm(draw, exact)),
    ...(isIdentified ? identity : exact).map(columnTerm),
  ];
  const keys = terms.map(({ expr, sql }) => {
    const direction = draw.pick(['asc', 'desc'] as const);
    const nulls = draw.pick(['last', 'first'] as const);
    // In SQL a bare constant would be a column's position.
    return {
      key: expr[direction]({ nulls }),
      sql: `coalesce(${sql}, NULL) ${direction} NULLS ${nulls}`,
    };
  });
  return extended(
    input,
    orderBy(...keys.map(({ key }) => key)),
    (from) => `SELECT * ${from} ORDER BY ${keys.map(({ sql }) => sql).join(', ')}`,
    { order: 'sorted' },
  );
}

export const STEPS: Readonly<Record<string, Step>> = {
  where: (draw, input) => {
    const { expr, sql } = randomTerm(draw, input.columns, 'boolean', draw.integer(1, 3));
    return extended(input, where(expr), (from) => `SELECT * ${from} WHERE ${sql}`);
  },
  select: (draw, input) => {
    const columns = input.columns.filter(() => !draw.oneIn(3)).map(kept);
    const added = draw.several(columns.length > 0 ? 0 : 1, 2, () =>
      anyTerm(draw, input.columns, true),
    );
    return selected(input, [...named('s', input, added), ...columns]);
  },
  derive: (draw, input) => {
    const added = named(
      'd',
      input,
      draw.several(1, 3, () => anyTerm(draw, input.columns, true)),
    );
    const replaced = draw.pick(input.columns).name;
    if (!input.identity.includes(replaced) && draw.oneIn(3))
      added[0] = { ...added[0], name: replaced };
    const columns = [
      ...new Map([...input.columns.map(kept), ...added].map((c) => [c.name, c])).values(),
    ];
    const sql = (from: string): string => `SELECT ${listSql(columns)} ${from}`;
    return extended(input, derive(outputsOf(added)), sql, { columns });
  },
  aggregate: (draw, input) => {
    const keys = named(
      'k',
      input,
      draw.several(0, 3, () => anyTerm(draw, input.columns)),
    );
    const make = (): Term => draw.pick(Object.values(AGGREGATES))(draw, input.columns);
    const results = named('a', input, draw.several(keys.length > 0 ? 0 : 1, 4, make));
    const columns = [...keys, ...results];
    const groupBy = keys.length > 0 ? ` GROUP BY ${keys.map((_, i) => i + 1).join(', ')}` : '';
    return extended(
      input,
      aggregate(outputsOf(results), { by: [outputsOf(keys)] }),
      (from) => `SELECT ${listSql(columns)} ${from}${groupBy}`,
      { columns, identity: keys.map(({ name }) => name), order: 'none' },
    );
  },
  orderBy: sorted,
  limit: (draw, given) => {
    const input = given.order === 'none' || draw.oneIn(3) ? sorted(draw, given) : given;
    if (input.order === 'none') return input;
    const [count, offset] = [draw.pick([3, 1, 2, 10, 40, 0]), draw.pick([0, 0, 0, 1, 7])];
    const sql = (from: string): string => `SELECT * ${from} LIMIT ${count} OFFSET ${offset}`;
    return extended(input, limit(count, { offset }), sql);
  },
};

export function randomPipeline(
  draw: Draw,
  tables: Readonly<Record<string, TestTable>>,
  mostSteps = 5,
): Pipeline {
  const name = draw.pick(Object.keys(tables));
  const scan: Pipeline = {
    edf: (sources) => sources[name],
    sql: `SELECT * FROM ${name}`,
    columns: [ID, ...tables[name].columns].map((c) => ({ name: c.name, family: c.type.family })),
    identity: [ID.name],
    order: 'file',
    depth: 0,
  };
  const other = (): Pipeline => randomPipeline(draw, tables, mostSteps >> 1);
  return draw
    .several(Math.min(1, mostSteps), mostSteps, () => draw.pick(Object.values(STEPS)))
    .reduce((input, step) => step(draw, input, other), scan);
}
