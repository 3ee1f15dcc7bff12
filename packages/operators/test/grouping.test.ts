import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { columnOf, encodeUtf8, INT64, scalarsOf, STRING, type Scalar } from '@ballpark/core';
import { groupRows } from '../src/kernels/group-rows.js';
import { GroupTable } from '../src/kernels/group-table.js';
import { KeyTable } from '../src/kernels/key-table.js';
import { randomColumns, SETTINGS } from './random-columns.js';

function plainGroups(columns: readonly { readonly values: readonly Scalar[] }[]): number[] {
  const ids = new Map<string, number>();
  return columns[0].values.map((_, row) => {
    const key = columns.map(({ values }) => String(values[row])).join('|');
    if (!ids.has(key)) ids.set(key, ids.size);
    return ids.get(key) as number;
  });
}

test('direct and hashed grouping both equal grouping with a Map', () => {
  const property = fc.property(randomColumns, (keys) => {
    const [types, { length }] = [keys.map(({ type }) => type), keys[0].values];
    const expected = plainGroups(keys);
    const hashed = new KeyTable(types).insert(
      keys.map(({ column }) => column),
      length,
    );
    for (const { groups, firstRows } of [groupRows(keys, types, length), hashed]) {
      expect([...groups]).toEqual(expected);
      expect([...firstRows]).toEqual([...new Set(expected)].map((id) => expected.indexOf(id)));
    }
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
    const { groups } = groupRows(
      views,
      keys.map(({ type }) => type),
      rows.length,
    );
    expect([...groups]).toEqual(plainGroups(copies));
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
    stray: fc.option(fc.constantFrom('', 'x', null), { nil: undefined, freq: 2 }),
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
