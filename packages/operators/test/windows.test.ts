import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  columnOfValues,
  Frame,
  INT32,
  isNumber,
  jsReader,
  parseTypeName,
  typeName,
  type Bound,
  type BoundSortKey,
} from '@ballpark/core';
import { differenceBetween } from '../../../benchmarks/support/compare.js';
import { forRandomCases, NO_TIMEOUT } from '../../../test/properties/support/check.js';
import {
  cellValue,
  COLUMN_TYPES,
  typeCalled,
} from '../../../test/properties/support/column-types.js';
import type { Draw } from '../../../test/properties/support/draw.js';
import { Oracle } from '../../../test/properties/support/oracle.js';
import {
  codeAt,
  randomTable,
  tableSql,
  type TestColumn,
  type TestTable,
} from '../../../test/properties/support/tables.js';
import { EXACT_SCALING } from '../src/aggregates/aggregation.js';
import { bindLiteral } from '../src/binding/literals.js';
import { columnNode } from '../src/binding/nodes.js';
import { EXACT } from '../src/codegen/expression-loop.js';
import { bindWindowCall, withinOrder } from '../src/windows/bind-window-call.js';
import { computeWindow } from '../src/windows/compute-window.js';
import { Layout } from '../src/windows/layout.js';
import { UP_TO_PEERS, type WindowFrame } from '../src/windows/window.js';

const oracle = new Oracle();

const ID = columnNode({ name: 'id', type: INT32 });
const STEPS: TestColumn = {
  name: 'steps',
  type: typeCalled('int32'),
  pool: ['1', '3', null, '0', '-2', '2', '40'],
  run: 1,
  stride: 1,
};

function nodeOf({ name, type }: TestColumn): Bound {
  return columnNode({ name, type: parseTypeName(type.name) });
}

function frameOfTable({ length, columns }: TestTable): Frame {
  const ids = Array.from({ length }, (_, id) => id);
  const stored = columns.map((column) => {
    const values = ids.map((id) => cellValue(column.pool[codeAt(column, id)], column.type));
    return [
      column.name,
      columnOfValues({ name: column.name, type: nodeOf(column).type }, values),
    ] as const;
  });
  return Frame.of({ length, columns: new Map([['id', columnOfValues(ID, ids)], ...stored]) });
}

function sqlOf(expr: Bound): string {
  return expr.kind === 'literal' ? String(expr.value) : expr.name;
}

/** Offsets that a range over this key may have, and how SQL writes one. */
function rangeUnits(key: Bound | undefined): [offsets: number[], sql: (size: number) => string] {
  switch (key?.type.kind) {
    case 'integer':
      return [[1, 7, 15], (size) => `${size}::HUGEINT`];
    case 'decimal':
    case 'float':
      return [[0.07, 1, 2.5, 15], String];
    case 'date':
      return [[1, 400, 20_000], (size) => `to_days(${size})`];
    case 'timestamp':
      return [key.type.unit === 'ns' ? [] : [1, 1000, 4e10], (size) => `to_milliseconds(${size})`];
    default:
      return [[], String];
  }
}

function randomFrame(
  draw: Draw,
  unit: WindowFrame['unit'],
  key: Bound | undefined,
): [WindowFrame, string] {
  const [sizes, write] = unit === 'rows' ? [[1, 2, 5, 50], String] : rangeUnits(key);
  const offsets = [0, ...sizes, ...sizes.map((size) => -size)];
  const ends = [draw.pick([-Infinity, -Infinity, ...offsets]), draw.pick([Infinity, ...offsets])];
  // SQL has no words for a frame that starts after the current row and ends before it.
  const [start, end] = Math.sign(ends[0]) > Math.sign(ends[1]) ? ends.toReversed() : ends;
  const sql = (offset: number): string => {
    if (offset === 0) return 'CURRENT ROW';
    const size = Number.isFinite(offset) ? write(Math.abs(offset)) : 'UNBOUNDED';
    return `${size} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`;
  };
  return [{ unit, start, end }, `${unit} BETWEEN ${sql(start)} AND ${sql(end)}`];
}

type Call = [name: string, sqlName: string, ...args: Bound[]];

/** The calls whose values do not depend on the order of tied rows, and those whose values do. */
function callsOn(draw: Draw, x: Bound): [Call[], Call[]] {
  const steps = draw.pick([nodeOf(STEPS), bindLiteral(draw.integer(-1, 3))]);
  const arithmetic: Call[] = [
    ['sum', 'sum', x],
    ['avg', 'avg', x],
  ];
  const ofPeers: Call[] = [
    ['rank', 'rank'],
    ['denseRank', 'dense_rank'],
    ['percentRank', 'percent_rank'],
    ['cumeDist', 'cume_dist'],
    ['rowCount', 'count'],
    ['count', 'count', x],
    ['min', 'min', x],
    ['max', 'max', x],
    ['variance', 'variance', nodeOf(STEPS)],
    ['stddev', 'stddev', ID],
    ...(isNumber(x.type) ? arithmetic : []),
  ];
  const ofRows: Call[] = [
    ['rowNumber', 'row_number'],
    ['ntile', 'ntile', bindLiteral(draw.pick([1, 3, 7, 100]))],
    ['lag', 'lag', x, steps],
    ['lead', 'lead', x, steps, x],
    ['firstValue', 'first_value', x],
    ['lastValue', 'last_value', x],
    ['nthValue', 'nth_value', x, steps],
  ];
  return [ofPeers, ofRows];
}

function randomKey(draw: Draw, expr: Bound): BoundSortKey {
  return { expr, descending: draw.oneIn(2), nullsFirst: draw.oneIn(2) };
}

function clausesOf(partitionBy: readonly Bound[], orderBy: readonly BoundSortKey[]): string {
  const keys = orderBy.map(
    (key) =>
      `${sqlOf(key.expr)} ${key.descending ? 'DESC' : 'ASC'} NULLS ${key.nullsFirst ? 'FIRST' : 'LAST'}`,
  );
  const partition = partitionBy.length > 0 ? `PARTITION BY ${partitionBy.map(sqlOf).join()}` : '';
  return `${partition} ${keys.length > 0 ? `ORDER BY ${keys.join()}` : ''}`;
}

/** With huge floats among them, a sum depends on the order of its terms. */
function hasHugeFloats({ type, pool }: TestColumn): boolean {
  const sizes = pool.map((cell) => Math.abs(Number(cell)));
  return type.family.startsWith('float') && sizes.some((size) => size > 1e4 && size < Infinity);
}

const SQL_TYPES = new Map<string, string>([
  ...COLUMN_TYPES.map(({ name, sql }) => [name, sql] as const),
  ['int128', 'HUGEINT'],
]);

async function checkWindow(draw: Draw, unit: WindowFrame['unit']): Promise<void> {
  const given = randomTable(draw);
  const table = { length: Math.min(given.length, 200), columns: [...given.columns, STEPS] };
  const column = (): Bound => nodeOf(draw.pick(table.columns));
  const partitionBy = draw.several(0, 2, column);
  const keys = draw.several(0, draw.pick([1, 1, 2]), column);
  const isTotalOrder = unit === 'rows' || draw.oneIn(5);
  const orderBy = (isTotalOrder ? [...keys, ID] : keys).map((key) => randomKey(draw, key));
  const [frame, frameSql] = randomFrame(
    draw,
    unit,
    orderBy.length === 1 ? orderBy[0].expr : undefined,
  );
  const x = draw.pick(given.columns);
  const [ofPeers, ofRows] = callsOn(draw, nodeOf(x));
  const calls = [...ofPeers, ...(isTotalOrder ? ofRows : [])].filter(
    ([name]) => !(hasHugeFloats(x) && ['sum', 'avg'].includes(name)),
  );

  const over = `OVER (${clausesOf(partitionBy, orderBy)} ${frameSql})`;
  const items = calls.map(([name, sql, ...args]) => {
    // DuckDB's count(*) is negative for a frame that ends before it starts.
    const list = name === 'rowCount' ? 'id' : args.map(sqlOf).join();
    return `${sql}(${list}) ${over} AS "${name}"`;
  });
  const query = `SELECT ${items.join()} FROM t ORDER BY id`;
  await oracle.load('t', table);
  const expected = await oracle.rows(query).catch((error: Error) => {
    fc.pre(!/Out of Range|Overflow|Conversion Error/.test(error.message));
    throw error;
  });

  const outputs = calls.map(([name, , ...args]) => ({
    name,
    call: withinOrder(bindWindowCall(name, args, frame), orderBy),
  }));
  const layout = new Layout(frameOfTable(table), { partitionBy, orderBy }, EXACT);
  const results = computeWindow(layout, outputs, EXACT_SCALING);
  const readers = outputs.map(
    ({ name, call }) => [name, jsReader(results.column(name), call.type)] as const,
  );
  const actual = expected.map((_, row) =>
    Object.fromEntries(readers.map(([name, read]) => [name, read(row)])),
  );
  const inexact = outputs.filter(({ call }) => call.type.kind === 'float').map(({ name }) => name);
  const difference = differenceBetween(actual, expected, { ordered: true, inexact });
  expect(difference && [difference, over, x.name, tableSql(table)].join('\n')).toBeUndefined();

  const types = outputs.map(({ call }) => typeName(call.type));
  const described = await oracle.rows(`DESCRIBE ${query}`);
  expect(types.map((name) => SQL_TYPES.get(name) ?? name.toUpperCase())).toEqual(
    described.map((row) => row.column_type),
  );
}

test.each(['rows', 'range'] as const)(
  'every window function equals DuckDB over random frames of %s',
  (unit) => forRandomCases(unit, 40, (draw) => checkWindow(draw, unit)),
  NO_TIMEOUT,
);

const TEXT = columnNode({ name: 'text', type: parseTypeName('string') });

test.each<[string, Bound[], RegExp]>([
  ['rank', [ID], /takes 0 arguments, not 1/],
  ['lag', [], /takes 1 to 3 arguments, not 0/],
  ['nthValue', [ID], /takes 2 arguments, not 1/],
  ['sum', [], /takes at least 1 argument, not 0/],
  ['sum', [ID, ID], /takes 1 argument, not 2/],
  ['count', [ID, ID], /takes 1 argument, not 2/],
  ['ntile', [TEXT], /needs an integer/],
  ['denserank', [], /Did you mean "denseRank"/],
  ['constructor', [], /Unknown window function/],
])('a wrong call of %s is refused', (name, args, message) => {
  expect(() => bindWindowCall(name, args, UP_TO_PEERS)).toThrow(message);
});

test('a range with an offset needs one key that has distances', () => {
  const call = bindWindowCall('sum', [ID], { unit: 'range', start: -1, end: 0 });
  const by = (...keys: Bound[]): BoundSortKey[] =>
    keys.map((expr) => ({ expr, descending: false, nullsFirst: false }));
  expect(() => withinOrder(call, by())).toThrow(/exactly one key/);
  expect(() => withinOrder(call, by(ID, ID))).toThrow(/exactly one key/);
  expect(() => withinOrder(call, by(TEXT))).toThrow(/a number, date or time/);
});

test('ntile refuses fewer than one tile', () => {
  const layout = new Layout(
    frameOfTable({ length: 2, columns: [] }),
    { partitionBy: [], orderBy: [] },
    EXACT,
  );
  const call = bindWindowCall('ntile', [bindLiteral(0)], UP_TO_PEERS);
  const results = computeWindow(layout, [{ name: 'tile', call }], EXACT_SCALING);
  expect(() => results.column('tile')).toThrow(/at least 1 tile/);
});
