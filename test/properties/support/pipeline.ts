import { select, type Edf, type RunOptions } from 'ballpark';
import type { Draw } from './draw.js';
import type { Term } from './functions.js';
import { columnTerm, type ColumnInfo } from './terms.js';

export interface Inputs {
  /** By the names that the SQL uses. */
  readonly tables: Readonly<Record<string, Edf>>;
  /** A plan ends at an RxJS operator, so each such part needs them anew. */
  readonly options: RunOptions;
}

/** One query, as operators and as SQL, with what the next step must know of its result. */
export interface Pipeline {
  /** The same inputs give the same edf, so that a pipeline used twice is shared. */
  edf(inputs: Inputs): Edf;
  readonly sql: string;
  readonly columns: readonly ColumnInfo[];
  /** Columns that told the rows apart, though some may since have been dropped. */
  readonly identity: readonly string[];
  /** `file` is the order that a limit takes rows in, but not the order of a result. */
  readonly order: 'file' | 'sorted' | 'none';
  /** How many steps it has, which makes the names of new columns distinct. */
  readonly depth: number;
  /** A bound on its rows, which keeps joins from growing huge. */
  readonly mostRows: number;
}

/** `other` makes a further random pipeline, from a table or from the one that it is given. */
export type Step = (draw: Draw, input: Pipeline, other: (start?: Pipeline) => Pipeline) => Pipeline;

/** The identity of rows that may repeat. */
export const NO_IDENTITY = ['no such column'];

export type Named = Term & ColumnInfo;

export function extended(
  input: Pipeline,
  operator: (source: Edf, inputs: Inputs) => Edf,
  sql: (from: string) => string,
  changes: Partial<Pipeline> = {},
): Pipeline {
  const built = new WeakMap<Inputs, Edf>();
  return {
    ...input,
    edf: (inputs) => {
      if (!built.has(inputs)) built.set(inputs, operator(input.edf(inputs), inputs));
      return built.get(inputs)!;
    },
    sql: sql(`FROM (${input.sql}) AS step${input.depth}`),
    depth: input.depth + 1,
    ...changes,
  };
}

export function named(prefix: string, { depth }: Pipeline, terms: readonly Term[]): Named[] {
  return terms.map((term, i) => ({ ...term, name: `${prefix}${depth}_${i}` }));
}

export const kept = (column: ColumnInfo): Named => ({ ...column, ...columnTerm(column) });
export const listSql = (terms: readonly Named[]): string =>
  terms.map(({ sql, name }) => `${sql} AS ${name}`).join(', ');
export const outputsOf = (terms: readonly Named[]): Record<string, Term['expr']> =>
  Object.fromEntries(terms.map(({ name, expr }) => [name, expr]));

export function selected(input: Pipeline, columns: readonly Named[]): Pipeline {
  const sql = (from: string): string => `SELECT ${listSql(columns)} ${from}`;
  return extended(input, select(outputsOf(columns)), sql, { columns });
}
