import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import {
  columnOf,
  encodeUtf8,
  INT64,
  scalarsOf,
  slice,
  STRING,
  type Column,
  type Scalar,
} from '@ballpark/core';
import { groupRows } from '../src/kernels/group-rows.js';
import { GroupTable } from '../src/kernels/group-table.js';
import { KeyTable, type Grouping } from '../src/kernels/key-table.js';
import { narrowed } from '../src/kernels/narrowed.js';
import { randomColumns, SETTINGS, type RandomColumn } from './random-columns.js';

function plainGroups(columns: readonly { readonly values: readonly Scalar[] }[]): number[] {
  const ids = new Map<string, number>();
  return columns[0].values.map((_, row) => {
    const key = columns.map(({ values }) => String(values[row])).join('|');
    if (!ids.has(key)) ids.set(key, ids.size);
    return ids.get(key) as number;
  });
}

/** Groups may be numbered in any order, but without gaps, and each must name its first row. */
function expectGrouping({ groups, firstRows }: Grouping, expected: readonly number[]): void {
  expect(plainGroups([{ values: [...groups] }])).toEqual(expected);
  expect(firstRows.length).toBe(new Set(expected).size);
  expect([...firstRows]).toEqual(Array.from(firstRows.keys(), (group) => groups.indexOf(group)));
}

/** Whole numbers within `span` of `least`, and some nulls. */
function wholesNear(least: number, span: number, hasNulls: boolean): fc.Arbitrary<number | null> {
  const whole = fc.integer({ min: least, max: least + span });
  return hasNulls ? fc.option(whole, { freq: 20 }) : whole;
}

const LEASTS = [0, -7, 2 ** 31 - 50, -(2 ** 40), Number.MIN_SAFE_INTEGER, 2 ** 53 - 50_000];
const wholeKinds = fc
  .tuple(fc.constantFrom(...LEASTS), fc.constantFrom(0, 3, 90, 9000, 30_000), fc.boolean())
  .map((kind) => wholesNear(...kind));

function wholeRows(kinds: fc.Arbitrary<number | null>[]): fc.Arbitrary<(number | null)[][]> {
  return fc.array(fc.tuple(...kinds), { minLength: 1, maxLength: 300, size: 'max' });
}

function wholeColumns(rows: readonly (number | null)[][]): RandomColumn[] {
  return rows[0].map((_, i) => {
    const values = rows.map((row) => row[i]);
    return { type: INT64, values, column: columnOf(INT64, values) };
  });
}

test('direct and hashed grouping both equal grouping with a Map', () => {
  const property = fc.property(randomColumns, (keys) => {
    const [types, { length }] = [keys.map(({ type }) => type), keys[0].values];
    const hashed = new KeyTable(types).insert(
      keys.map(({ column }) => column),
      length,
    );
    expect([...hashed.groups]).toEqual(plainGroups(keys));
    for (const grouping of [groupRows(keys, types, length), hashed])
      expectGrouping(grouping, plainGroups(keys));
  });
  fc.assert(property, SETTINGS);
});

test('whole numbers group alike whether they are dense, sparse, sorted or nearly so', () => {
  const tables = fc.array(wholeKinds, { minLength: 1, maxLength: 2 }).chain(wholeRows);
  const orders = fc.constantFrom('any', 'sorted', 'nearly sorted');
  const property = fc.property(tables, orders, fc.boolean(), (given, order, hasFollower) => {
    const rows = given.map((row) => (hasFollower ? [(row[0] ?? 0) % 5, ...row] : row));
    const leader = Number(hasFollower);
    if (order !== 'any') rows.sort((a, b) => (a[leader] ?? 0) - (b[leader] ?? 0));
    if (order === 'nearly sorted') rows.splice(-2, 0, rows[0]);
    const keys = wholeColumns(rows);
    const types = keys.map(({ type }) => type);
    expectGrouping(groupRows(keys, types, rows.length), plainGroups(keys));
  });
  fc.assert(property, SETTINGS);
});

/** Puts batches into a table, and checks it against a Map. What was read of it must never change. */
function expectTableOf(batches: readonly (readonly RandomColumn[])[]): void {
  const table = new GroupTable(batches[0].map(({ type }) => type));
  const readings: (readonly Column[])[] = [];
  const groups = batches.flatMap((keys) => {
    const columns = keys.map(({ column }) => column);
    const grouping = table.insert(columns, columns[0].length);
    readings.push(table.keys());
    return [...grouping.groups];
  });
  const all = batches[0].map((_, i) => ({ values: batches.flatMap((keys) => keys[i].values) }));
  expect(groups).toEqual(plainGroups(all));
  const firstRows = [...new Set(groups)].map((group) => groups.indexOf(group));
  expect(table.keys()[0].length).toBe(firstRows.length);
  for (const reading of readings) {
    const rows = firstRows.slice(0, reading[0].length);
    expect(reading.map(scalarsOf)).toEqual(all.map(({ values }) => rows.map((row) => values[row])));
  }
}

test('a table of groups equals a Map, for keys of any type', () => {
  const property = fc.property(randomColumns, (keys) => {
    const cuts = [0, 1, 5, 50, 300].map((cut) => Math.min(cut, keys[0].values.length));
    const part = ({ type, column, values }: RandomColumn, i: number): RandomColumn => {
      const own = values.slice(cuts[i], cuts[i + 1]);
      const stored = i % 2 === 0 ? columnOf(type, own) : slice(column, cuts[i], cuts[i + 1]);
      return { type, values: own, column: stored };
    };
    expectTableOf(cuts.slice(1).map((_, i) => keys.map((key) => part(key, i))));
  });
  fc.assert(property, SETTINGS);
});

test('a table of groups equals a Map while narrow whole numbers drift, scatter and fill in', () => {
  const batches = fc
    .tuple(fc.constantFrom(...LEASTS), fc.integer({ min: 1, max: 2 }))
    .chain(([least, width]) => {
      const kind = fc
        .tuple(fc.nat(40), fc.constantFrom(0, 3, 90, 9000), fc.boolean())
        .map(([shift, span, hasNulls]) => wholesNear(least + shift, span, hasNulls));
      const batch = fc.array(kind, { minLength: width, maxLength: width }).chain(wholeRows);
      return fc.array(batch, { minLength: 1, maxLength: 6 });
    });
  const narrow = (key: RandomColumn): RandomColumn => ({ ...key, column: narrowed(key.column) });
  const property = fc.property(batches, (given) =>
    expectTableOf(given.map((rows) => wholeColumns(rows).map(narrow))),
  );
  fc.assert(property, SETTINGS);
});

test('narrowing keeps every value', () => {
  const property = fc.property(randomColumns, ([{ type, column, values }]) => {
    fc.pre(type.kind !== 'float');
    expect(scalarsOf(narrowed(column))).toEqual(values);
  });
  fc.assert(property, SETTINGS);
});

test('grouping some rows where they lie equals grouping a copy of them', () => {
  const property = fc.property(randomColumns, (keys) => {
    const rows = Int32Array.from(keys[0].values.keys())
      .filter((row) => row % 3 > 0)
      .reverse();
    const views = keys.map(({ column }) => ({ column, rows }));
    const copies = keys.map(({ values }) => ({ values: Array.from(rows, (row) => values[row]) }));
    const grouping = groupRows(
      views,
      keys.map(({ type }) => type),
      rows.length,
    );
    expectGrouping(grouping, plainGroups(copies));
  });
  fc.assert(property, SETTINGS);
});

test('a key keeps its number from batch to batch, however each is stored', () => {
  const property = fc.property(randomColumns, (keys) => {
    const table = new KeyTable(keys.map(({ type }) => type));
    const { groups } = table.insert(
      keys.map(({ column }) => column),
      keys[0].values.length,
    );
    for (const [row, group] of groups.slice(0, 10).entries()) {
      const alone = keys.map(({ type, values }) => columnOf(type, [values[row]]));
      expect([...table.insert(alone, 1).groups]).toEqual([group]);
    }
  });
  fc.assert(property, SETTINGS);
});

test('a table keeps its keys as it grows', () => {
  const numbers = Array.from({ length: 20_000 }, (_, i) => i % 9000);
  const columns = [
    columnOf(
      INT64,
      numbers.map((n) => n * 2 ** 32),
    ),
    columnOf(
      STRING,
      numbers.map((n) => encodeUtf8(String(n))),
    ),
  ];
  expect([...new KeyTable([INT64, STRING]).insert(columns, numbers.length).groups]).toEqual(
    numbers,
  );
});

test('text that follows from a number, until it does not, groups as if it had been hashed', () => {
  const row = fc.record({
    id: fc.nat(9),
    stray: fc.option(fc.constantFrom('', 'x', 'name 1', 'game 1', null), {
      nil: undefined,
      freq: 2,
    }),
  });
  const batches = fc.array(fc.array(row, { maxLength: 12 }), { minLength: 1, maxLength: 6 });
  const property = fc.property(batches, fc.nat(6), (given, firstStray) => {
    const table = new GroupTable([STRING, INT64]);
    const [texts, ids, groups]: [Scalar[], number[], number[]] = [[], [], []];
    given.forEach((rows, batch) => {
      const names = rows.map(({ id, stray }) =>
        batch < firstStray || stray === undefined ? `name ${id}` : stray,
      );
      const own = [
        names.map((name) => (name === null ? null : encodeUtf8(name))),
        rows.map(({ id }) => id),
      ];
      const views = [STRING, INT64].map((type, i) => ({ column: columnOf(type, own[i]) }));
      expectGrouping(
        groupRows(views, [STRING, INT64], rows.length),
        plainGroups(own.map((values) => ({ values }))),
      );
      groups.push(
        ...table.insert([columnOf(STRING, own[0]), columnOf(INT64, own[1])], rows.length).groups,
      );
      texts.push(...own[0]);
      ids.push(...rows.map(({ id }) => id));
      if (batch % 2 === 1) table.keys();
    });
    expect(groups).toEqual(plainGroups([{ values: texts }, { values: ids }]));
    const [keptTexts, keptIds] = table.keys().map(scalarsOf);
    expect(groups.map((group) => [keptTexts[group], keptIds[group]])).toEqual(
      ids.map((id, i) => [texts[i], id]),
    );
  });
  fc.assert(property, SETTINGS);
});
