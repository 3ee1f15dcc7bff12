import { mkdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import {
  aggregate,
  col,
  join,
  limit,
  readCsv,
  readJson,
  rowCount,
  select,
  selectDistinct,
  sql,
  where,
  withOptions,
  type Edf,
} from 'ballpark';
import { share, tap } from 'rxjs';
import { failureOf, finalOf, rowsOf, statesOf, useSchedulers, useWorkspace } from './support.js';

const workspace = await useWorkspace();
const schedulers = useSchedulers();
const { write } = workspace;

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const numbers = (count: number) => `id,value\n${lines(count, (i) => `${i},${(i * 7919) % 1000}`)}`;
const total = aggregate({ n: rowCount(), sum: col('value').sum() });
const totalOf = (count: number) => [
  {
    n: count,
    sum: Array.from({ length: count }, (_, i) => (i * 7919) % 1000).reduce((a, b) => a + b),
  },
];
const RANDOM = { order: 'random' } as const;

function folder(name: string, files: readonly (string | Uint8Array)[], extension = '.csv'): string {
  mkdirSync(workspace.path(name));
  files.forEach((contents, i) =>
    write(`${name}/${String(i).padStart(3, '0')}${extension}`, contents),
  );
  return workspace.path(name);
}

describe('ranges', () => {
  test('a row count is an estimate, with an interval that holds', async () => {
    const path = write(
      'uneven.csv',
      `id,text\n${lines(20_000, (i) => `${i},${'x'.repeat(1 + (i >> 9))}`)}`,
    );
    const states = await statesOf(readCsv(path).pipe(aggregate({ n: rowCount() })), {
      ...RANDOM,
      partitionRows: 300,
      pace: 0,
    });
    const [low, high] = states[20].intervals()[0].n!;
    expect([low < 20_000, 20_000 < high, states.at(-1)?.rows()]).toEqual([
      true,
      true,
      [{ n: 20_000 }],
    ]);
  });

  // Within the quotes, nothing tells these lines from rows.
  const disguised = (inner: (i: number) => string) =>
    `id,value,note\n${lines(30_000, (i) => `${i},1,a`)}7,1,"${lines(30_000, inner)}"\n${lines(100, (i) => `${i},1,b`)}`;

  test.each([
    ['rows', (i: number) => `${i},5,c`],
    ['rows of other types', (i: number) => `${i},0.5,c`],
    ['malformed rows', (i: number) => `${i},5`],
  ])('a quoted field that looks like %s is one field', async (name, inner) => {
    const path = write(`${name}.csv`, disguised(inner));
    for (const seed of [1, 2, 3]) {
      const state = await finalOf(readCsv(path).pipe(total), {
        ...RANDOM,
        seed,
        partitionRows: 2000,
      });
      expect([state.rows(), state.schema[1].type.kind, state.warnings]).toEqual([
        [{ n: 30_101, sum: 30_101 }],
        'integer',
        [],
      ]);
    }
  });

  test('nor does a run that ends early take them for rows', async () => {
    const path = write(
      'early.csv',
      disguised((i) => `${i},5,c`),
    );
    for (const seed of [1, 2, 3, 4]) {
      const rows = await rowsOf(readCsv(path).pipe(selectDistinct('value'), limit(1)), {
        ...RANDOM,
        seed,
        partitionRows: 2000,
      });
      expect(rows).toEqual([{ value: 1 }]);
    }
  });

  test('nor is a column said to have widened for them', async () => {
    const path = write(
      'words.csv',
      disguised((i) => `${i},x,c`),
    );
    for (const seed of [1, 2, 3]) {
      const state = await finalOf(readCsv(path).pipe(total), {
        ...RANDOM,
        seed,
        partitionRows: 2000,
      });
      expect([state.rows(), state.warnings]).toEqual([[{ n: 30_101, sum: 30_101 }], []]);
    }
  });

  test('a file that changes is an error', async () => {
    const path = write('changing.csv', numbers(50_000));
    const edf = readCsv(path).pipe(
      total,
      withOptions({ pace: 0, partitionRows: 1000 }),
      tap(() => write('changing.csv', numbers(50_001))),
    );
    expect((await failureOf(edf)).code).toBe('FILE_CHANGED');
  });
});

describe('a schema that widens', () => {
  const late = write('late.csv', `${numbers(50_000)}1,2.5\n${lines(50_000, () => '2,0')}`);

  test.each(schedulers)('starts again as a new version, in any order, %s', async (_, scheduler) => {
    for (const seed of [1, 2]) {
      const states = await statesOf(readCsv(late).pipe(total), {
        ...RANDOM,
        scheduler,
        seed,
        partitionRows: 5000,
        pace: 0,
      });
      const last = states.at(-1)!;
      expect(last.rows()).toEqual([{ n: 100_001, sum: totalOf(50_000)[0].sum + 2.5 }]);
      expect(last.warnings.join()).toMatch(/"value".*int64.*float64/);
      expect(states.map(({ version }) => version)).toEqual(states.map((_, i) => i + 1));
    }
  });

  test('does so behind an RxJS operator, and on the right of a join', async () => {
    expect(await rowsOf(readCsv(late).pipe(share(), where(col('value').eq(2.5))))).toEqual([
      { id: 1, value: 2.5 },
    ]);
    const ids = readCsv(write('ids.csv', 'id\n1\n'));
    expect(await rowsOf(ids.pipe(join(readCsv(late), { on: 'id' }), total))).toEqual([
      { n: 2, sum: 921.5 },
    ]);
  });

  test('does not, for a column that the query leaves out', async () => {
    expect((await finalOf(readCsv(late).pipe(aggregate({ n: col('id').sum() })))).warnings).toEqual(
      [],
    );
  });

  const sparse = {
    csv: write('sparse.csv', `id,x\n${lines(60_000, (i) => `${i},`)}1,4\n`),
    json: write('sparse.jsonl', `${lines(20_000, (i) => `{"id":${i},"x":null}`)}{"id":1,"x":4}\n`),
  };
  test.each([
    'SELECT sum(x) AS v FROM t',
    'SELECT x AS v FROM t WHERE x > 3',
    'SELECT max(CAST(x AS INT)) AS v FROM t',
    'SELECT max(coalesce(x, 0)) AS v FROM t',
    'SELECT max(v) AS v FROM (SELECT x AS v FROM t UNION ALL SELECT 1)',
    'SELECT v FROM t JOIN (VALUES (4)) o(v) ON x = v',
    'SELECT 4 AS v WHERE 4 IN (SELECT x FROM t)',
  ])('sees the late value of a column that starts empty: %s', async (text) => {
    for (const t of [readCsv(sparse.csv), readJson(sparse.json)])
      expect(await rowsOf(sql(text, { tables: { t } }))).toEqual([{ v: 4 }]);
  });

  test('a query that fits only the wider schema runs', async () => {
    const text = readCsv(write('text.csv', `${numbers(50_000)}1,n.a.x\n`));
    expect(await rowsOf(text.pipe(where(col('value').like('n%'))))).toEqual([
      { id: 1, value: 'n.a.x' },
    ]);
    const keyed = readJson(
      write('keyed.jsonl', `${lines(40_000, (i) => `{"id":${i}}`)}{"id":1,"extra":3}\n`),
    );
    expect(await rowsOf(keyed.pipe(aggregate({ v: col('extra').sum() })))).toEqual([{ v: 3 }]);
  });

  test('one that fits only the narrow schema is told why it fails', async () => {
    const { code, message } = await failureOf(
      readCsv(write('dirty.csv', `${numbers(50_000)}1,n.a.x\n`)).pipe(total),
    );
    expect([code, message]).toEqual(['TYPE_MISMATCH', expect.stringContaining('n.a.x')]);
  });

  test('dates are in doubt only if all of them are', async () => {
    const early = `day\n${lines(40_000, () => '03/04/2021')}`;
    const settled = readCsv(
      write('settled.csv', `${early}13/04/2021\n${lines(40_000, () => '03/04/2021')}`),
    );
    expect(await rowsOf(settled.pipe(limit(1)))).toEqual([{ day: new Date('2021-04-03') }]);
    const doubtful = readCsv(write('doubtful.csv', early));
    expect((await failureOf(doubtful)).message).toMatch(/"day".*dateFormat/);
    expect(await rowsOf(doubtful.pipe(aggregate({ n: rowCount() })))).toEqual([{ n: 40_000 }]);
  });

  test('many late keys end in one pass over the file', async () => {
    const path = write(
      'keys.jsonl',
      lines(40_000, (i) => (i % 250 === 0 ? `{"id":1,"k${i}":1}` : '{"id":1}')),
    );
    const state = await finalOf(readJson(path), { partitionRows: 250 });
    expect([state.numRows, state.schema.length]).toEqual([40_000, 161]);
    expect(state.warnings.length).toBeLessThan(8);
  });
});

describe('a malformed row', () => {
  const text = (end: string) =>
    `${numbers(60_000)}1,2,3\n${lines(10_000, () => '1,0')}4\n`.replaceAll('\n', end);
  const forms: [string, string | Uint8Array][] = [
    ['lf.csv', text('\n')],
    ['crlf.csv', text('\r\n')],
    ['cr.csv', text('\r')],
    ['packed.csv.gz', gzipSync(text('\n'))],
    ['wide.csv', Buffer.from(`\ufeff${text('\n')}`, 'utf16le')],
  ];

  test.each(forms)('is an error with its file and line: %s', async (name, contents) => {
    const { code, message } = await failureOf(readCsv(write(name, contents)).pipe(total), {
      partitionRows: 9000,
    });
    expect([code, message]).toEqual([
      'INVALID_FILE',
      expect.stringMatching(`line 60002 of ".*${name}".*skipMalformed`),
    ]);
  });

  test.each(forms)('is counted if it is skipped: %s', async (name, contents) => {
    const state = await finalOf(
      readCsv(write(name, contents), { skipMalformed: true }).pipe(total),
      { ...RANDOM, partitionRows: 9000 },
    );
    expect(state.rows()[0].n).toBe(70_000);
    expect(state.warnings.filter((warning) => warning.includes('Skipped'))).toEqual([
      expect.stringMatching(/2 malformed rows.*line 60002/),
    ]);
  });

  test('on a long line, has its byte too', async () => {
    const path = write('minified.json', `[${'{"a":1},'.repeat(500)}{"a":?}]`);
    expect((await failureOf(readJson(path))).message).toContain('line 1 (byte 4007) of');
  });
});

describe('encodings', () => {
  const western = (text: string) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
  const lateText = `id,name\n${lines(50_000, (i) => `${i},plain`)}1,"café, 5 €"\n${lines(9000, (i) => `${i},Zoë`)}`;
  const names = (edf: Edf) =>
    edf.pipe(aggregate({ n: rowCount() }, { by: ['name'] }), where(col('name').ne('plain')));

  test.each<[string, Uint8Array]>([
    ['utf8.csv', Buffer.from(lateText)],
    ['marked.csv', Buffer.from(`\ufeff${lateText}`)],
    ['utf16.csv', Buffer.from(`\ufeff${lateText}`, 'utf16le')],
    ['utf16be.csv', Buffer.from(`\ufeff${lateText}`, 'utf16le').swap16()],
    ['unmarked.csv', Buffer.from(lateText, 'utf16le')],
    ['western.csv', western(lateText)],
    ['western.csv.gz', gzipSync(western(lateText))],
  ])('letters that come late are right: %s', async (name, contents) => {
    const state = await finalOf(names(readCsv(write(name, contents))), {
      ...RANDOM,
      partitionRows: 777,
    });
    expect(state.rows()).toEqual(
      expect.arrayContaining([
        { name: 'café, 5 €', n: 1 },
        { name: 'Zoë', n: 9000 },
      ]),
    );
    expect(state.warnings.join().includes('Windows-1252')).toBe(name.startsWith('western'));
  });

  test.each([
    ['windows-1251', [0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0], 'Москва'],
    ['shift_jis', [0x93, 0x8c, 0x8b, 0x9e, 0x83, 0x7c], '東京ポ'],
  ])('%s is refused until it is named', async (encoding, bytes, city) => {
    const path = write(
      `${encoding}.csv`,
      Buffer.concat([Buffer.from('id|city\n1|'), Buffer.from(bytes)]),
    );
    expect((await failureOf(readCsv(path))).message).toMatch(/line 2 .*`encoding`/);
    expect(await rowsOf(readCsv(path, { encoding }))).toEqual([{ id: 1, city }]);
  });

  test.each(['\x84Fuß\x93', 'Größé', '«\xa0café\xa0»'])(
    'Windows-1252 may have %j far from other letters',
    async (word) => {
      const path = write(
        'far.csv',
        western(`id,name\n1,Zoë\n${lines(60_000, () => '1,plain')}2,${word}\n`),
      );
      const name = word.replace('\x84', '„').replace('\x93', '“');
      expect(await rowsOf(readCsv(path).pipe(where(col('id').eq(2))))).toEqual([{ id: 2, name }]);
    },
  );

  test.each([0, 50_000])('a stray byte in UTF-8 is an error, %d lines on', async (gap) => {
    const path = write(
      'stray.csv',
      Buffer.concat([
        Buffer.from(`id,name\n1,Zoë\n${lines(gap, () => '1,plain')}`),
        western('2,Zoë\n'),
      ]),
    );
    expect((await failureOf(readCsv(path))).message).toContain(`line ${gap + 3} `);
  });

  test.each([
    ['PK\x03\x04rest', 'workbook'],
    ['PAR1\x15\x04', 'Parquet'],
    ['\x28\xb5\x2f\xfd', 'Zstandard'],
    ['BZh61AY&SY', 'bzip2'],
    [`${'a.csv'.padEnd(257, '\0')}ustar\0`, 'tar archive'],
  ])('what is not text is named: %#', async (start, word) => {
    expect(
      (await failureOf(readCsv(write('other.csv', Buffer.from(start, 'latin1'))))).message,
    ).toContain(word);
  });
});

describe('gzip', () => {
  const packed = gzipSync(numbers(100_000));

  test.each(schedulers)('gives estimates, and says what they assume, %s', async (_, scheduler) => {
    const states = await statesOf(readCsv(write('a.csv.gz', packed)).pipe(total), {
      ...RANDOM,
      scheduler,
      partitionRows: 5000,
      pace: 0,
    });
    const progress = states.map((state) => state.progress as number);
    expect(progress).toEqual([...new Set(progress)].sort((a, b) => a - b));
    expect(Math.abs(states[9].rows()[0].n / 100_000 - 1)).toBeLessThan(0.15);
    expect(states[9].intervals()[0].n).not.toBeNull();
    expect(states[0].warnings.join()).toContain(
      'estimates assume that the order of its rows does not matter',
    );
    expect(states.at(-1)?.rows()).toEqual(totalOf(100_000));
  });

  test('is told by its contents, and may have several members and padding', async () => {
    const members = Buffer.concat([
      gzipSync('id,value\n0,0\n'),
      gzipSync('1,919\n'),
      Buffer.alloc(100),
    ]);
    expect(await rowsOf(readCsv(write('members.csv', members)).pipe(total))).toEqual(totalOf(2));
    expect(await rowsOf(readCsv(write('plain.csv.gz', numbers(2))).pipe(total))).toEqual(
      totalOf(2),
    );
  });

  test.each<[string, Uint8Array]>([
    ['cut short', packed.subarray(0, -20)],
    ['without its checksum', packed.subarray(0, -8)],
    ['followed by text', Buffer.concat([packed, Buffer.from('7,7\n')])],
  ])('%s is an error, and not a short answer', async (_, contents) => {
    expect((await failureOf(readCsv(write('bad.csv.gz', contents)).pipe(total))).message).toContain(
      'Cannot inflate',
    );
  });

  test('a limit reads only the start', async () => {
    const path = write('start.csv.gz', gzipSync(`${numbers(400_000)}"`));
    expect(await rowsOf(readCsv(path).pipe(select('id'), limit(1)))).toEqual([{ id: 0 }]);
  });
});

describe('many files', () => {
  const plain = Array.from({ length: 40 }, () => numbers(10));

  test.each(schedulers)(
    'each has its own layout, and columns are matched by name, %s',
    async (name, scheduler) => {
      const odd = plain.with(3, 'value;extra;id\n5;x;1\n').with(7, '').with(8, 'id,value\n');
      const files = [
        ...odd,
        Buffer.from('\ufeffid\tvalue\n1\t6\n', 'utf16le'),
        gzipSync('id,value\n1,7\n'),
        ...plain,
      ];
      const path = folder(`mixed ${name}`, files);
      for (const seed of [1, 2]) {
        const state = await finalOf(readCsv(path), { ...RANDOM, scheduler, seed });
        expect([state.numRows, state.schema.map((field) => field.name)]).toEqual([
          773,
          ['id', 'value', 'extra'],
        ]);
        expect(state.warnings.join()).toContain('is empty');
      }
      expect(
        await rowsOf(readCsv(path).pipe(where(col('extra').isNull().not())), { scheduler }),
      ).toEqual([{ id: 1, value: 5, extra: 'x' }]);
    },
  );

  test.each([1, 39])('a header in another case names the same columns, in file %d', async (at) => {
    const path = folder(`case ${at}`, plain.with(at, 'ID,Value\n1,007\n'));
    const state = await finalOf(readCsv(path, { types: { value: 'int32' } }).pipe(total));
    expect([state.rows(), state.warnings]).toEqual([
      [{ n: 391, sum: 39 * totalOf(10)[0].sum + 7 }],
      [expect.stringContaining('has the column "Value", which is read as "value"')],
    ]);
    expect((await finalOf(readCsv(path))).schema.map(({ name }) => name)).toEqual(['id', 'value']);
  });

  test('an empty one is told of, though it was not sampled', async () => {
    const { warnings } = await finalOf(readCsv(folder('gap', plain.with(1, ''))));
    expect(warnings).toEqual([expect.stringMatching(/001.csv" is empty/)]);
  });

  test('an empty one that a run has met does not upset a pass over all', async () => {
    const files = Array.from({ length: 100 }, (_, i) => gzipSync(i === 1 ? '' : `{"k${i}":1}\n`));
    expect((await finalOf(readJson(folder('keys', files, '.json.gz')))).numRows).toBe(99);
  });

  test('gzipped ones are drawn at random, and so make a fair sample', async () => {
    const files = plain.map((_, i) => gzipSync(`value\n${lines(10, () => String(i))}`));
    const states = await statesOf(readCsv(folder('packed', files, '.csv.gz')).pipe(total), {
      ...RANDOM,
      pace: 0,
    });
    const [low, high] = states[15].intervals()[0].sum!;
    expect([low < 7800, 7800 < high, states.at(-1)?.rows(), states.at(-1)?.warnings]).toEqual([
      true,
      true,
      [{ n: 400, sum: 7800 }],
      [],
    ]);
  });
});

test.each<[string, object]>([
  ['encoding takes', { encoding: 'klingon' }],
  ['skipMalformed is', { skipMalformed: 1 }],
  ['Did you mean "value"', { types: { valeu: 'int32' } }],
  ['no clusteredBy', { clusteredBy: 'id' }],
])('a bad option is named: %s', async (words, options) => {
  expect((await failureOf(readCsv(write('options.csv', numbers(3)), options))).message).toContain(
    words,
  );
});
