import { expect, it } from '@jest/globals';
import { INT32, STRING } from '@ballpark/core';
import { wholeTable } from '../src/table/whole-table.js';
import { PLAIN } from '../src/terminal/styles.js';

const FIELDS = [
  { name: 'note', type: STRING },
  { name: 'n', type: INT32 },
];
const LONG = 'x'.repeat(500);
const ROWS = [
  ['short', '1'],
  [LONG, '22'],
];

it.each([
  [40, 40],
  [undefined, 124],
])('in a width of %s, cuts no text and pads other rows to only %d', async (width, padded) => {
  const [, , short, long] = await wholeTable(FIELDS, () => ROWS, PLAIN, width);
  expect(short).toBe(`${'short'.padEnd(padded - 1)}1\n`);
  expect(long).toBe(`${LONG}  22\n`);
});

it('writes every row of a table that is too large to keep', async () => {
  const count = 600_000;
  function* rows(): Generator<string[]> {
    for (let i = 1; i <= count; i++) yield ['a', String(i)];
  }
  const lines = [...(await wholeTable(FIELDS, rows, PLAIN))];
  expect([lines.length, lines[2], lines.at(-1)]).toEqual([
    count + 2,
    'a          1\n',
    'a     600000\n',
  ]);
});
