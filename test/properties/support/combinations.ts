import { join, union, type Edf, type JoinHow } from 'ballpark';
import type { Draw } from './draw.js';
import { FUNCTIONS, type TestFunction } from './functions.js';
import {
  extended,
  kept,
  listSql,
  NO_IDENTITY,
  selected,
  type Inputs,
  type Named,
  type Pipeline,
} from './pipeline.js';
import { columnTerm, randomTerm, type ColumnInfo } from './terms.js';

type KeyPair = readonly [left: ColumnInfo, right: ColumnInfo];

const KINDS: readonly JoinHow[] = [
  'inner',
  'inner',
  'left',
  'right',
  'full',
  'semi',
  'anti',
  'cross',
];
const MOST_ROWS = 40_000;
const MOST_PAIRS = 1_000_000;

const EQUALITIES = Object.values(FUNCTIONS)
  .flat()
  .filter(({ name }) => name === 'eq');

function equalityOf([a, b]: KeyPair): TestFunction | undefined {
  if (a.isInexact || b.isInexact) return undefined;
  return EQUALITIES.find(({ args }) => args[0] === a.family && args[1] === b.family);
}

/** The name of each right column in the result. */
function newNames(left: Pipeline, right: Pipeline, suffix: string): Map<string, string> {
  const taken = new Set([...left.columns, ...right.columns].map(({ name }) => name));
  return new Map(
    right.columns.map(({ name }) => {
      let free = name;
      if (left.columns.some((column) => column.name === name))
        while (taken.has(free)) free += suffix;
      taken.add(free);
      return [name, free];
    }),
  );
}

function randomKeys(draw: Draw, left: Pipeline, right: Pipeline, key?: string): KeyPair[] {
  const pairs = left.columns
    .flatMap((a) => right.columns.map((b): KeyPair => [a, b]))
    .filter(
      ([a, b]) =>
        equalityOf([a, b]) && (a.name !== b.name || a.family === b.family || key === a.name),
    );
  const namesakes = pairs.filter(([a, b]) => a.name === b.name);
  const wanted = namesakes.filter(([a]) => a.name === key);
  const count = wanted.length > 0 ? draw.pick([0, 0, 0, 1]) : draw.pick([1, 1, 1, 2, 3, 0]);
  const more = draw
    .several(count, count, () => (namesakes.length > 0 && draw.oneIn(2) ? namesakes : pairs))
    .flatMap((choices) => (choices.length > 0 ? [draw.pick(choices)] : []));
  return [...new Map([...more, ...wanted].map((pair) => [pair[0].name, pair])).values()];
}

/** A join of any kind. `key` is among its keys if both sides still have it. */
export function joined(draw: Draw, left: Pipeline, right: Pipeline, key?: string): Pipeline {
  const pairCount = left.mostRows * right.mostRows;
  if (pairCount > MOST_PAIRS) return left;
  const how = draw.pick(pairCount > MOST_ROWS ? (['semi', 'anti'] as const) : KINDS);
  const [onlyFilters, keepsRight] = [
    ['semi', 'anti'],
    ['right', 'full'],
  ].map((kinds) => kinds.includes(how));
  const suffix = draw.pick(['_right', '_2']);
  const names = newNames(left, right, suffix);
  const renamed = (column: ColumnInfo): Named => kept({ ...column, name: names.get(column.name)! });

  const keys = how === 'cross' ? [] : randomKeys(draw, left, right, key);
  const both = [...left.columns.map(kept), ...right.columns.map(renamed)];
  const needsCondition = keys.length === 0 && how !== 'cross';
  const condition =
    needsCondition || draw.oneIn(4)
      ? randomTerm(draw, both, 'boolean', draw.integer(1, 2))
      : undefined;
  const tests = keys.map(([a, b]) => equalityOf([a, b])!.build(columnTerm(a), renamed(b))[1]);

  const merged = keys.filter(([a, b]) => a.name === b.name).map(([a]) => a.name);
  const leftColumns = left.columns.map(kept).map((column): Named => {
    if (!keepsRight || !merged.includes(column.name)) return column;
    const other = renamed(right.columns.find(({ name }) => name === column.name)!);
    const family = other.family === 'decimal' ? other.family : column.family;
    return {
      ...column,
      family,
      sql: `coalesce(${comparableSql(column)}, ${comparableSql(other)})`,
    };
  });
  const rightColumns = right.columns.filter(({ name }) => !merged.includes(name)).map(renamed);
  const columns = onlyFilters ? leftColumns : [...leftColumns, ...rightColumns];

  const options = {
    on: Object.fromEntries(keys.map(([a, b]) => [a.name, b.name])),
    how,
    suffix,
    ...(condition && { where: condition.expr }),
  };
  const rightList = listSql(right.columns.map((c) => ({ ...renamed(c), sql: c.name })));
  const rightSql = `(SELECT ${rightList} FROM (${right.sql})) AS other`;
  const on = [...tests, condition?.sql ?? 'true'].join(' AND ');
  return extended(
    left,
    (source, inputs) => source.pipe(join(right.edf(inputs), options)) as Edf,
    (from) =>
      `SELECT ${listSql(columns)} ${from} ${how === 'cross' ? 'inner' : how} JOIN ${rightSql} ON ${on}`,
    {
      columns,
      identity: onlyFilters ? left.identity : NO_IDENTITY,
      order: 'none',
      depth: Math.max(left.depth, right.depth) + 1,
      mostRows: onlyFilters ? left.mostRows : pairCount + left.mostRows + right.mostRows,
    },
  );
}

/** Where two types meet, DuckDB may choose the coarser unit, or drop a wide decimal's places. */
function comparableSql({ sql, family }: Named): string {
  if (family === 'decimal') return `(${sql} + 0::DECIMAL(38,10))`;
  return family === 'timestamp' ? `${sql}::TIMESTAMP` : sql;
}

/** The right side gets the left side's columns, in the opposite order. */
export function united(draw: Draw, left: Pipeline, given: Pipeline): Pipeline {
  const made = left.columns.map((column) => ({
    ...column,
    ...randomTerm(draw, given.columns, column.family, 0),
  }));
  const right = selected(given, made.toReversed());
  const list = listSql(left.columns.map(kept).map((c) => ({ ...c, sql: comparableSql(c) })));
  return extended(
    left,
    (source: Edf, inputs: Inputs) => source.pipe(union(right.edf(inputs))),
    (from) => `SELECT ${list} ${from} UNION ALL SELECT ${list} FROM (${right.sql})`,
    {
      identity: NO_IDENTITY,
      order: 'none',
      depth: Math.max(left.depth, right.depth) + 1,
      mostRows: left.mostRows + right.mostRows,
    },
  );
}
