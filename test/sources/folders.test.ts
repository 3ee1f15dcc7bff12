import { chmodSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { readParquet } from 'ballpark';
import { failureOf, finalOf, useWorkspace, valuesOf } from './support.js';

const { hyparquetFile, path } = await useWorkspace();
let folders = 0;

/** Each of `data` is a Parquet file that holds its own name. Each of `others` is text. */
function folderWith(data: readonly string[], others: readonly string[] = []): string {
  const folder = `folder${folders++}`;
  for (const name of [...data, ...others])
    mkdirSync(dirname(path(`${folder}/${name}`)), { recursive: true });
  for (const name of data)
    hyparquetFile(`${folder}/${name}`, {
      columnData: [{ name: 'x', type: 'STRING', data: [name] }],
    });
  for (const name of others) writeFileSync(path(`${folder}/${name}`), 'not Parquet');
  return path(folder);
}

async function readFrom(input: string): Promise<[names: unknown[], warnings: readonly string[]]> {
  const state = await finalOf(readParquet(input, { hivePartitioning: false }));
  return [state.rows().map(({ x }) => x), state.warnings];
}

describe('what writers leave beside the data', () => {
  const data = ['_k=1/b.parquet', 'a.snappy.parquet'];
  const leftovers = [
    '_SUCCESS',
    '_metadata',
    '_common_metadata',
    '_committed_123',
    '_started_123',
    '.a.snappy.parquet.crc',
    'a.snappy.parquet.crc',
    '._a.snappy.parquet',
    'k=1_$folder$',
    '.hive-staging/a.parquet',
    '_temporary/0/a.parquet',
    '_spark_metadata/0',
    '__MACOSX/a.parquet',
  ];

  test.each(['', '/**', '/**/*.parquet'])(
    'is left out of "folder%s" without a word',
    async (glob) => {
      expect(await readFrom(folderWith(data, leftovers) + glob)).toEqual([data, []]);
    },
  );

  test('as are documents and files of other formats', async () => {
    const others = ['README', 'README.md', 'LICENSE', 'SHA256SUMS', 'a.csv', 'a.csv.gz'];
    expect(await readFrom(folderWith(data, others))).toEqual([data, []]);
  });

  test.each(['_temporary', '_temporary/*', '*/_temporary/*'])(
    'is read if %s names it',
    async (name) => {
      const folder = folderWith(['_temporary/a.parquet', 'b/_temporary/a.parquet']);
      expect(await valuesOf(readParquet(`${folder}/${name}`))).toHaveLength(1);
    },
  );
});

describe('no data is dropped in silence', () => {
  test.each([
    '000000_0',
    '20240301_101500_00007_abcde_5f2c',
    'part-00000-5f2c.c000',
    '0000_part_00',
    'B.PARQUET',
    'b.parq',
    'b.parquet.gzip',
  ])('%s is read', async (name) => {
    expect(await readFrom(folderWith(['z.parquet', name]))).toEqual([[name, 'z.parquet'], []]);
  });

  test('any name without an extension is read where no other is, and an empty bucket is not', async () => {
    const folder = folderWith(['east', 'west'], ['README']);
    writeFileSync(`${folder}/north`, '');
    expect(await readFrom(folder)).toEqual([['east', 'west'], []]);
  });

  test.each(['_b.parquet', '_old/b.parquet', 'b.parquet.bz2', 'east'])(
    '%s is named in a warning',
    async (name) => {
      const folder = folderWith(['a.parquet', name]);
      expect(await readFrom(folder)).toEqual([['a.parquet'], [expect.stringContaining(name)]]);
      expect((await readFrom(`${folder}/**`))[0]).toHaveLength(2);
    },
  );

  test('or in the error, if nothing else is there', async () => {
    const error = await failureOf(readParquet(folderWith(['_b.parquet'])));
    expect([error.code, error.message]).toEqual([
      'FILE_NOT_FOUND',
      expect.stringMatching(/Left out.*_b\.parquet/),
    ]);
  });

  test('links are followed, but not in circles, and a broken one is an error', async () => {
    const [folder, other] = [folderWith(['deep/a.parquet']), folderWith(['b.parquet'])];
    symlinkSync(other, `${folder}/linked`);
    symlinkSync(folder, `${folder}/deep/loop`);
    expect(await readFrom(folder)).toEqual([['deep/a.parquet', 'b.parquet'], []]);
    symlinkSync(`${other}/b.parquet`, `${folder}/c.parquet`);
    rmSync(`${other}/b.parquet`);
    expect((await failureOf(readParquet(folder))).message).toContain('c.parquet');
  });

  (process.getuid?.() ? test : test.skip)(
    'a folder that cannot be listed is reported',
    async () => {
      const folder = folderWith(['a.parquet', 'locked/b.parquet']);
      chmodSync(`${folder}/locked`, 0);
      try {
        expect((await failureOf(readParquet(folder))).code).toBe('FILE_UNREADABLE');
        expect(await readFrom(`${folder}/**/*.parquet`)).toEqual([
          ['a.parquet'],
          [expect.stringContaining('locked')],
        ]);
      } finally {
        chmodSync(`${folder}/locked`, 0o755);
      }
    },
  );
});

describe.each([
  ['Delta Lake', 't/k=1', 't/_delta_log/00000000000000000010.checkpoint.parquet'],
  ['Iceberg', 't/data/k=1', 't/metadata/v1.metadata.json'],
  ['Hudi', 't/k=1', 't/.hoodie/hoodie.properties'],
])('a table of %s', (kind, partition, log) => {
  const file = `${partition}/a.parquet`;

  test.each(['', 't', partition])('is refused as the folder "%s"', async (name) => {
    const error = await failureOf(readParquet(`${folderWith([file], [log])}/${name}`));
    expect([error.code, error.message]).toEqual(['UNSUPPORTED', expect.stringContaining(kind)]);
  });

  test.each(['**/*.parquet', `${partition}/*`])(
    'is read by the glob %s, with a warning',
    async (glob) => {
      expect(await readFrom(`${folderWith([file], [log])}/${glob}`)).toEqual([
        [file],
        [expect.stringContaining(kind)],
      ]);
    },
  );
});

test('a folder called metadata makes no Iceberg table', async () => {
  const folder = folderWith(['data/a.parquet'], ['metadata/notes.json']);
  expect(await readFrom(folder)).toEqual([['data/a.parquet'], []]);
});
