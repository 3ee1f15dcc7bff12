import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Arena, encodeUtf8, jsReader, parseTypeName, typeName } from '@ballpark/core';
import { jsonFormat } from '../src/json/format.js';
import { Malformed, type Stretch, type TextSettings } from '../src/text/text-format.js';

const PLAIN: TextSettings = { types: new Map(), skipsMalformed: false };
const SKIPPING: TextSettings = { ...PLAIN, skipsMalformed: true };
const arena = new Arena(new ArrayBuffer(0));

function given<Value>(value: Value | 'misfit' | undefined): Value {
  if (value === undefined || value === 'misfit') throw new Error(`The format gave ${value}.`);
  return value;
}

function open(text: string | Uint8Array, settings = PLAIN) {
  const bytes = typeof text === 'string' ? encodeUtf8(text) : text;
  const { layout, start } = given(jsonFormat.sniff({ bytes, isEnd: true }, 'rows.json', settings));
  const whole: Stretch = { bytes, isEnd: true, start, limit: bytes.length };
  const { evidence } = given(jsonFormat.examine(whole, layout));
  const columns = [...evidence].map(([name, seen]) => ({
    name,
    ...jsonFormat.decide(name, seen, settings),
  }));
  const wanted = { columns, known: [...evidence.keys()], arena };
  return { bytes, layout, whole, evidence, wanted };
}

function read(text: string | Uint8Array, settings = PLAIN): unknown[][] {
  const { whole, layout, wanted } = open(text, settings);
  const { columns, rows } = given(jsonFormat.parse(whole, layout, wanted));
  const readers = columns.map((column, i) => jsReader(column, wanted.columns[i].type));
  return Array.from({ length: rows }, (_, row) => readers.map((reader) => reader(row)));
}

const linesOf = (values: readonly string[]): string =>
  values.map((value) => `{"a":${value}}\n`).join('');
const typeOf = (values: readonly string[]): string =>
  typeName(open(linesOf(values)).wanted.columns[0].type);

const ROWS = Array.from({ length: 4 }, (_, id) => ({
  id,
  note: ['plain', '},{"id":1},{"id":2}', 'ends in ,{', 'é😀\n\\'][id % 4],
  parts: [{ id: 1.5e-7, tags: [] }, { id: -2, tags: [true, null] }, {}],
  at: '2024-02-29T10:00:00.5+01:00',
}));
const FORMS = Object.entries({
  lines: ROWS.map((row) => `${JSON.stringify(row)}\r\n\r\n`).join(''),
  'a minified array': JSON.stringify(ROWS),
  'an indented array': `${JSON.stringify(ROWS, null, 2)}\n`,
  'an array with a row on each line': `[\n${ROWS.map((row) => JSON.stringify(row)).join(',\n')}\n]`,
  'indented objects': ROWS.map((row) => JSON.stringify(row, null, '\t')).join('\n'),
  'objects end to end': ROWS.map((row) => JSON.stringify(row)).join(''),
  'an array of numbers': JSON.stringify(ROWS.map(({ id }) => id * 101.5)),
  'an array of lists': JSON.stringify(ROWS.map(({ id }) => [id, 10, 200])),
});

describe.each(FORMS)('in %s', (_, text) => {
  const { bytes, layout, whole, wanted } = open(text);

  it('guesses the start of the next row from any byte', () => {
    for (let from = whole.start + 1; from < bytes.length; from++) {
      const next = jsonFormat.skipRows({ ...whole, limit: from }, layout);
      expect([from, jsonFormat.guessRowStart(whole, from, layout)]).toEqual([from, next]);
    }
  });

  it('asks for more wherever the bytes are cut', () => {
    for (let end = whole.start + 1; end <= bytes.length; end++) {
      const cut = { ...whole, bytes: bytes.subarray(0, end), isEnd: false, limit: end };
      expect(jsonFormat.parse(cut, layout, wanted)).toBeUndefined();
    }
  });
});

it('refuses an array that is cut short anywhere', () => {
  const text = JSON.stringify(ROWS.slice(0, 2), null, 1);
  for (let end = 1; end < text.length; end++) {
    expect(() => read(text.slice(0, end), SKIPPING)).toThrow(/cut short|should be/);
  }
});

it('reads any double and any string as JSON.parse does', () => {
  const digits = fc.stringMatching(/^-?(0|[1-9]\d{0,18})\.\d{1,24}([eE][+-]?\d{1,3})?$/);
  const escaped = (text: string): string =>
    JSON.stringify(text).replace(
      /[^ -~]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const text = fc.string({
    unit: fc.oneof(
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
      fc.constantFrom(...'"\\/\n\0 !#[]'),
    ),
  });
  const value = fc.oneof(
    digits,
    text.map(escaped),
    text.map((string) => JSON.stringify(string)),
  );
  fc.assert(
    fc.property(value, (json) => expect(read(linesOf([json]))).toEqual([[JSON.parse(json)]])),
    { seed: 1, numRuns: 600 },
  );
});

it('reads a declared decimal the same from a number as from a string', () => {
  const digits = fc.stringMatching(/^-?(0|[1-9]\d{0,14})(\.\d{1,6})?(e-?\d)?$/);
  const types = fc.constantFrom(
    'decimal(18,2)',
    'decimal(38,14)',
    'decimal(5,3)',
    'int16',
    'uint64',
  );
  fc.assert(
    fc.property(digits, types, (number, type) => {
      const settings = { ...SKIPPING, types: new Map([['a', parseTypeName(type)]]) };
      expect(read(linesOf([number]), settings)).toEqual(read(linesOf([`"${number}"`]), settings));
    }),
    { seed: 1, numRuns: 500 },
  );
});

describe('evidence', () => {
  const wide = (count: number, prefix: string): string =>
    JSON.stringify(Object.fromEntries(Array.from({ length: count }, (_, i) => [prefix + i, i])));
  const VALUES = [
    ...['null', 'true', '1', '2.5', '9007199254740993', '9223372036854775808', '1'.repeat(45)],
    ...['"x"', '"2024-01-02"', '"0001-01-01"', '"2024-01-02 03:04:05"', '"03:04:05"'],
    ...['"2024-01-02T03:04:05.123456789Z"', '[]', '[1]', '["x"]', '[[null]]', '{}', '{"b":null}'],
    ...['{"b":1}', '{"b":[2.5]}', '{"c":1}', wide(150, 'p'), wide(250, 'q'), wide(1001, 'r')],
  ];

  it('makes a value a misfit if it would change the type', () => {
    for (const first of VALUES) {
      const { wanted } = open(linesOf([first]));
      const before = typeOf([first]);
      for (const second of VALUES) {
        const { whole, layout } = open(linesOf([second]));
        if (jsonFormat.parse(whole, layout, wanted) === 'misfit') expect(second).not.toBe(first);
        else expect(typeOf([first, second])).toBe(before);
      }
    }
  });

  it('gives one type, which fits, however the rows are split', () => {
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom(...VALUES), { minLength: 1, maxLength: 4 }),
        (values) => {
          const parts = values.map((value) => given(open(linesOf([value])).evidence.get('a')));
          const combined = [...parts, ...parts].reduceRight((right, left) =>
            jsonFormat.combine(left, right),
          );
          expect(typeName(jsonFormat.decide('a', combined, PLAIN).type)).toBe(typeOf(values));
          expect(read(linesOf(values))).toHaveLength(values.length);
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });
});

it('finds damaged text malformed, or else reads it, and reads all that JSON.parse does', () => {
  const pieces = fc.constantFrom(
    ...'{}[]",:\\/\n\r\0 -0.eu`',
    '',
    '//',
    '\\ud800',
    'null',
    '['.repeat(9000),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(3), pieces), {
    minLength: 1,
    maxLength: 3,
  });
  const typed = { ...SKIPPING, types: new Map([['id', parseTypeName('int8')]]) };
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(
      fc.constantFrom(...FORMS),
      edits,
      fc.constantFrom(PLAIN, SKIPPING, typed),
      ([, clean], changes, settings) => {
        const text = changes.reduce((text, [place, removed, piece]) => {
          const at = place % (text.length + 1);
          return text.slice(0, at) + piece + text.slice(at + removed);
        }, clean);
        try {
          read(text, settings);
          const { whole, layout } = open(text, settings);
          const from = changes[0][0] % whole.bytes.length;
          expect(jsonFormat.guessRowStart(whole, from, layout)).toBeGreaterThanOrEqual(from);
          outcomes.add('read');
        } catch (error) {
          if (!(error instanceof Malformed)) throw error;
          if (!/not an object|cannot hold|nested more/.test(error.message))
            expect(() => JSON.parse(text)).toThrow();
          outcomes.add('malformed');
        }
      },
    ),
    { seed: 1, numRuns: 800 },
  );
  expect(outcomes.size).toBe(2);
});
