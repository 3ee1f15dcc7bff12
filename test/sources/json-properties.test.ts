import { expect, it } from '@jest/globals';
import { BallparkError, readJson } from 'ballpark';
import fc from 'fast-check';
import { runSettings } from '../properties/support/draw.js';
import { rowsOf, useWorkspace, type Row } from './support.js';

const workspace = await useWorkspace();
let files = 0;

const fileOf = (text: string | Uint8Array): string => workspace.write(`${files++}.json`, text);

// Strings and nested objects that look like rows, so that guesses at a row's start can go wrong.
const text = fc.string({
  unit: fc.constantFrom('},{"id":1', ',{', '}', ']', '"', '\\', '\n', 'é', '😀', '//'),
});
const number = fc.double({ noNaN: true, noDefaultInfinity: true });
const row = fc.record(
  {
    id: fc.maxSafeInteger(),
    text: fc.option(text),
    number,
    flag: fc.boolean(),
    children: fc.array(
      fc.record({
        id: fc.nat(),
        text,
        grid: fc.array(fc.array(number, { maxLength: 2 }), { maxLength: 2 }),
      }),
      { maxLength: 4 },
    ),
  },
  { requiredKeys: ['id'] },
);
const rows = fc.array(row, { minLength: 1, maxLength: 40, size: 'max' });

const each = (rows: object[], indent = 0): string[] =>
  rows.map((row) => JSON.stringify(row, null, indent));
const form = fc.constantFrom<(rows: object[]) => string>(
  (rows) => each(rows).join('\n'),
  (rows) => `${each(rows).join('\r\n\r\n')}\r\n`,
  (rows) => each(rows).join(''),
  (rows) => each(rows, 2).join('\n'),
  (rows) => JSON.stringify(rows),
  (rows) => JSON.stringify(rows, null, 2),
  (rows) => JSON.stringify(rows, null, 1).replace(/^ +/gm, ''),
);
const partitionRows = fc.constantFrom(1, 2, 3, 7, 1000);

it('reads what JSON.parse does, in ranges of any size', async () => {
  await fc.assert(
    fc.asyncProperty(rows, form, partitionRows, async (rows, write, partitionRows) => {
      const parsed: Row[] = JSON.parse(JSON.stringify(rows));
      const nulls = Object.fromEntries(parsed.flatMap(Object.keys).map((key) => [key, null]));
      const actual = await rowsOf(readJson(fileOf(write(rows))), { partitionRows });
      expect(actual).toEqual(parsed.map((row) => ({ ...nulls, ...row })));
    }),
    runSettings(80),
  );
});

it('is not misled by a long list of objects that are just like rows', async () => {
  const children = Array.from({ length: 30_000 }, (_, id) => ({ id }));
  const rows = [
    ...children.map(({ id }) => ({ id, children: null })).slice(0, 12_000),
    { id: -1, children },
    { id: -2, children: [] },
  ];
  expect(await rowsOf(readJson(fileOf(JSON.stringify(rows))), { partitionRows: 2000 })).toEqual(
    rows,
  );
});

it('gives a damaged file the same rows or a BallparkError, in ranges of any size', async () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('{}[]",:\\\n')));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.option(byte)), {
    minLength: 1,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(
      rows,
      form,
      edits,
      partitionRows,
      fc.boolean(),
      async (rows, write, edits, partitionRows, skipMalformed) => {
        let bytes = Buffer.from(write(rows));
        for (const [place, byte] of edits) {
          if (byte === null) bytes = bytes.subarray(0, 1 + (place % bytes.length));
          else bytes[place % bytes.length] = byte;
        }
        const edf = readJson(fileOf(bytes), { skipMalformed });
        const outcome = (partitionRows?: number): Promise<unknown> =>
          rowsOf(edf, { partitionRows }).catch((error: unknown) => {
            if (error instanceof BallparkError && error.code !== 'INTERNAL') return error.code;
            throw error;
          });
        expect(await outcome(partitionRows)).toEqual(await outcome());
      },
    ),
    runSettings(120),
  );
});
