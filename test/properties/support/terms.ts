import { col, lit, type Expr } from 'ballpark';
import { cellSql, cellValue, COLUMN_TYPES, type Family } from './column-types.js';
import type { Draw } from './draw.js';
import { applied, FUNCTIONS, type Term, type TestFunction } from './functions.js';
import { randomCell } from './tables.js';

export interface ColumnInfo {
  readonly name: string;
  readonly family: Family;
  /** Its last bits may differ between the engines, so it is only carried along. */
  readonly isInexact?: boolean | undefined;
}

export function columnTerm({ name, family }: ColumnInfo): Term {
  return { expr: col(name), sql: name, family };
}

/** Constants as a user would write them, which take their own paths through binding. */
const PLAIN_LITERALS: Partial<Record<Family, readonly (readonly [Expr, string])[]>> = {
  integer: [0, 1, -1, 7, 20, 300, 2n ** 53n + 1n].map((n) => [lit(n), `(${n})`]),
  decimal: [0.5, -0.5, 2.5, 0.01, 0.0001, 12.345].map((n) => [lit(n), `(${n})`]),
  timestamp: ['1970-01-01 00:00:00', '2024-02-29 00:00:00.001'].map((text) => [
    lit(new Date(`${text}Z`)),
    `TIMESTAMP '${text}'`,
  ]),
};

function randomLiteral(draw: Draw, family: Family): Term {
  const plain = PLAIN_LITERALS[family];
  if (plain && !draw.oneIn(3)) {
    const [expr, sql] = draw.pick(plain);
    return { expr, sql, family };
  }
  const type = draw.pick(COLUMN_TYPES.filter((candidate) => candidate.family === family));
  const cell = randomCell(draw, type);
  return { expr: lit(cellValue(cell, type)).cast(type.name), sql: cellSql(cell, type), family };
}

/** A kind first and then a function, so that those with many signatures do not crowd out the rest. */
function randomFunction(draw: Draw, fits: (fn: TestFunction) => boolean): TestFunction | undefined {
  const kinds = Object.values(FUNCTIONS)
    .map((functions) => functions.filter((fn) => !fn.isPartial && fits(fn)))
    .filter((functions) => functions.length > 0);
  if (kinds.length === 0) return undefined;
  const functions = draw.pick(kinds);
  const name = draw.pick([...new Set(functions.map((fn) => fn.name))]);
  return draw.pick(functions.filter((fn) => fn.name === name));
}

function randomCall(
  draw: Draw,
  columns: readonly ColumnInfo[],
  depth: number,
  fits: (fn: TestFunction) => boolean,
): (Term & { isInexact: boolean | undefined }) | undefined {
  const readsColumn = ({ args }: TestFunction): boolean =>
    columns.some(({ family, isInexact }) => !isInexact && args.includes(family));
  const fn = randomFunction(draw, (f) => fits(f) && (depth > 2 || readsColumn(f)));
  if (!fn) return undefined;
  const args = fn.args.map((family) =>
    randomTerm(draw, columns, family, draw.integer(0, depth - 1)),
  );
  return { ...applied(fn, args), isInexact: fn.isInexact };
}

/** An expression tree of the family, whose value both engines must agree on to the last bit. */
export function randomTerm(
  draw: Draw,
  columns: readonly ColumnInfo[],
  family: Family,
  depth: number,
): Term {
  const call =
    depth > 0 && randomCall(draw, columns, depth, (fn) => fn.result === family && !fn.isInexact);
  if (call) return call;
  const usable = columns.filter((column) => column.family === family && !column.isInexact);
  return usable.length === 0 || draw.oneIn(4)
    ? randomLiteral(draw, family)
    : columnTerm(draw.pick(usable));
}

/** An expression of any family: often just a column, and exact unless `mayBeInexact`. */
export function anyTerm(
  draw: Draw,
  columns: readonly ColumnInfo[],
  mayBeInexact = false,
): Term & { isInexact?: boolean | undefined } {
  const usable = columns.filter((column) => !column.isInexact);
  if (!mayBeInexact && usable.length > 0 && !draw.oneIn(2)) return columnTerm(draw.pick(usable));
  const call = randomCall(draw, columns, draw.integer(1, 3), (fn) => mayBeInexact || !fn.isInexact);
  return call ?? randomLiteral(draw, 'integer');
}
