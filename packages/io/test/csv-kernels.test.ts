import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Arena, encodeUtf8, parseTypeName, scalarsOf } from '@ballpark/core';
import { converterFor } from '../src/csv/convert.js';
import { csvFormat } from '../src/csv/format.js';
import { classifier, Kind } from '../src/csv/kinds.js';
import { NO_BYTE, type Layout } from '../src/csv/layout.js';
import { RowScanner } from '../src/csv/row-scanner.js';
import { splitStretch } from '../src/csv/split.js';
import { MOST_ROW_BYTES, type Parsed, type Stretch } from '../src/text/text-format.js';
import { onWorkbench } from '../src/wasm/workbench.js';

const SEED = 6;
const arena = new Arena(new ArrayBuffer(0));

function layoutOf(width: number, changes: Partial<Layout> = {}): Layout {
  return {
    separator: 0x2c,
    quote: 0x22,
    escape: 0x22,
    allowsStrayQuotes: false,
    columns: Array.from({ length: width }, (_, i) => ({ name: `c${i}` })),
    spare: 0,
    comment: undefined,
    decimalMark: undefined,
    usualMark: undefined,
    nullValues: undefined,
    trim: undefined,
    keepsEmptyRows: true,
    skipsMalformed: true,
    ...changes,
  };
}

function wholeOf(text: string): Stretch {
  const bytes = encodeUtf8(text);
  return { bytes, isEnd: true, start: 0, limit: bytes.length };
}

const textOf = (parts: readonly string[], maxLength: number): fc.Arbitrary<string> =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: 'max' }).map((all) => all.join(''));

describe('the kernel that splits rows', () => {
  const noise = textOf(['a', 'é', ' ', '"', '\\', ',', '\n', '\r', 'x'.repeat(61)], 4);
  const field = fc.oneof(
    textOf(['a', ' ', 'x'.repeat(29)], 3),
    noise.map((text) => `"${text.replaceAll('"', '""')}"`),
    noise,
  );
  const row = fc.tuple(fc.array(field, { minLength: 2, maxLength: 3 }), textOf(['\n', '\r'], 2));
  const file = fc
    .array(row, { maxLength: 20 })
    .map((rows) => rows.map(([fields, end]) => fields.join() + (end || '\r\n')).join(''));
  const dialect = fc.constantFrom<Partial<Layout>>(
    {},
    { escape: 0x5c },
    { allowsStrayQuotes: true },
    { quote: NO_BYTE, escape: NO_BYTE },
    { separator: 0x20 },
    { spare: 1 },
  );

  it('finds the cells that the plain scanner does', () => {
    const property = fc.property(file, dialect, (text, changes) => {
      const [stretch, layout] = [wholeOf(text), layoutOf(2, changes)];
      const scanner = new RowScanner(stretch, layout);
      const expected: number[][] = [[], []];
      for (let at = 0; at < stretch.limit;) {
        at = scanner.scan(at) as number;
        const { badQuote, count, spans } = scanner;
        if (badQuote >= 0 || count < 2 || count > 2 + layout.spare || !scanner.isEmptyFrom(2))
          continue;
        expected.forEach((cells, i) => cells.push(spans[2 * i], spans[2 * i + 1]));
      }
      const actual = onWorkbench((bench) => {
        const { spans, rows } = splitStretch(bench, stretch, layout, [0, 1]) ?? {};
        return [...(spans?.values() ?? [])].map((cells) => [...cells.subarray(0, 2 * (rows ?? 0))]);
      });
      expect(actual).toEqual(expected);
    });
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });

  it('gives the same next row from any part of the bytes, or asks for more', () => {
    const property = fc.property(file, dialect, fc.nat(), fc.nat(40), (text, changes, n, extra) => {
      const [whole, layout] = [wholeOf(text), layoutOf(2, changes)];
      const limit = n % (whole.limit + 1);
      const part = { ...whole, limit, bytes: whole.bytes.slice(0, limit + extra), isEnd: false };
      const next = csvFormat.skipRows({ ...whole, limit }, layout);
      expect([next, undefined]).toContain(csvFormat.skipRows(part, layout));
    });
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });
});

describe('the kernels that convert values', () => {
  /** The values that fit, from the kernels and from the plain converter alone. */
  function bothWays(texts: readonly string[], name: string, reading = 0): [unknown[], unknown[]] {
    const type = parseTypeName(name);
    const columns = [{ name: 'v', declared: type }];
    const layout = layoutOf(1, { separator: NO_BYTE, decimalMark: '.', columns });
    const wanted = { columns: [{ name: 'v', type, reading }], known: ['v'], arena };
    const parsed = csvFormat.parse(wholeOf(`${texts.join('\n')}\n\n`), layout, wanted) as Parsed;
    const isMonthFirst = Boolean(reading & Kind.monthFirst);
    const convert = converterFor({ type, mark: '.', isMonthFirst }, undefined);
    return [
      scalarsOf(parsed.columns[0]).filter((value) => value !== null),
      texts.map((text) => convert(text.trim())).filter((value) => value !== undefined),
    ];
  }

  const digits = textOf([...'0123456789'], 20);
  const number = fc.oneof(
    fc
      .tuple(fc.constantFrom('', '-', ' '), digits, fc.constantFrom('', '.'), digits)
      .map((p) => p.join('')),
    fc.integer().map((n) => String(n / 997)),
    fc.integer({ min: -300, max: 300 }).map(String),
    textOf([...'019-+.e, '], 6),
  );

  it.each(['float64', 'float32', 'int64', 'uint8', 'int128', 'decimal(9,2)', 'decimal(38,20)'])(
    'agree with the plain converter on %s',
    (name) => {
      const texts = fc.sample(number, { seed: SEED, numRuns: 3000 });
      const [actual, expected] = bothWays(texts, name);
      expect(expected.length).toBeGreaterThan(200);
      expect(actual).toEqual(expected);
    },
  );

  it('round long numbers as JavaScript does, even beside a tie', () => {
    const ties = fc
      .bigInt(2n ** 52n, 2n ** 53n)
      .chain((n) => fc.constantFrom(`${n}.5`, `${n}.499`, `${n}.501`));
    const long = fc.tuple(fc.bigInt(10n ** 16n, 10n ** 19n - 1n), fc.integer({ min: 1, max: 16 }));
    const texts = fc.sample(
      fc.oneof(
        ties,
        long.map(([n, at]) => `${String(n).slice(0, at)}.${String(n).slice(at)}`),
      ),
      { seed: SEED, numRuns: 10_000, unbiased: true },
    );
    expect(bothWays(texts, 'float64')[0]).toEqual(texts.map(Number));
  });

  const part = fc.constantFrom('1', '02', '2', '12', '13', '29', '30', '31', '00', '', 'x', '123');
  const year = fc.constantFrom(
    '0001',
    '1900',
    '1931',
    '2000',
    '2024',
    '2255',
    '9999',
    '202',
    '20240',
  );
  const gap = fc.constantFrom('-', '/', '.');
  const date = fc
    .tuple(year, part, part, gap, fc.boolean())
    .map(([y, a, b, mark, isYearFirst]) => (isYearFirst ? [y, a, b] : [a, b, y]).join(mark));
  const clock = textOf(
    [':07', ':59', ':60', '.5', '.1234567', 'Z', '+05:30', '-08', ':', ' PM'],
    3,
  );
  const instant = fc
    .tuple(
      date,
      fc.constantFrom('', ' 9:05', 'T23:59', ' 24:00', ' 10:00:00', ' 1'),
      clock,
      fc.boolean(),
    )
    .map(([day, time, rest, hasRest]) => day + time + (hasRest ? rest : ''));

  it('leave no kind of value unseen', () => {
    const value = fc.oneof(number, instant).filter((text) => text === text.trim());
    const classify = classifier({});
    const layout = layoutOf(1, { separator: NO_BYTE });
    const property = fc.property(fc.array(value, { maxLength: 30, size: 'max' }), (texts) => {
      const examined = csvFormat.examine(wholeOf(`${texts.join('\n')}\n\n`), layout);
      const expected = texts.reduce((seen, text) => seen | classify(text), 0);
      expect(examined?.evidence.get('c0')?.seen).toBe(expected);
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  it.each([
    ['date', Kind.dayFirst],
    ['timestamp', Kind.dayFirst],
    ['timestamp', Kind.monthFirst],
  ])('agree with the plain converter on %s in order %d', (name, order) => {
    const otherOrder = order === Kind.dayFirst ? /^\d\d?\D(13|29|3\d)\D\d{4}/ : /^(13|29|3\d)\D/;
    const texts = fc
      .sample(instant, { seed: SEED, numRuns: 6000 })
      .filter((text) => !otherOrder.test(text) && !/^\d{0,2}\D\d*\D\d\d?(\D|$)/.test(text));
    const [actual, expected] = bothWays(texts, name, Kind.date | order);
    expect(expected.length).toBeGreaterThan(200);
    expect(actual).toEqual(expected);
  });
});

describe('the guess at the start of a row', () => {
  it.each([
    ['line breaks in the last field', 2, (i: number) => `${i},"one\ntwo, ""three"""\r\n`],
    ['line breaks in the first field', 2, (i: number) => `"one\r\ntwo ${i}",${i}\r\n`],
    ['fields that end with a line break', 3, (i: number) => `${i},"note\n","\n\nx"\n`],
    ['rows within quotes', 2, (i: number) => `${i},"a,b\n1,2\n3,4"\n`],
    ['spaces before quotes', 2, (i: number) => `${i}, "a\n1, b"\n`],
    ['long fields', 2, (i: number) => (i < 4 ? `${i},"${'a b\n'.repeat(80)}"\n` : '')],
    ['one column', 1, (i: number) => `"a ${i}\nb"\r`],
    ['a single inch mark', 2, (i: number) => (i === 30 ? '1,5"\n' : '1,2\n')],
    ['a single line break', 2, (i: number) => (i === 30 ? '"a\nb",2\n' : '1,2\n')],
    ['inches', 2, (i: number) => `${i},${i}"\n`],
    ['inches beside line breaks', 3, (i: number) => `${i},5" nail,"a\nb"\n`],
    ['empty rows', 2, (i: number) => (i % 3 ? `é,${i}\r\n` : '\r\n')],
  ])('is right from every byte, with %s', (_, width, rowOf) => {
    const stretch = wholeOf(Array.from({ length: 60 }, (_, i) => rowOf(i)).join(''));
    const layout = layoutOf(width);
    const offsets = Array.from({ length: stretch.limit }, (_, i) => i + 1);
    expect(offsets.map((from) => csvFormat.guessRowStart(stretch, from, layout))).toEqual(
      offsets.map((limit) => csvFormat.skipRows({ ...stretch, limit }, layout)),
    );
  });
});

it('gives up on an open quote before the limit on a row, so that the row can be skipped', () => {
  const bytes = new Uint8Array(MOST_ROW_BYTES);
  bytes.set(encodeUtf8('1,"open\n2,b\n'));
  const scannerOf = (length: number): RowScanner =>
    new RowScanner({ bytes: bytes.subarray(0, length), isEnd: false }, layoutOf(2));
  const scanner = scannerOf(bytes.length);
  expect([scannerOf(1000).scan(0), scanner.scan(0), scanner.badQuote]).toEqual([undefined, 8, 2]);
});
