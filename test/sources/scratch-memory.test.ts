import { test } from '@jest/globals';
import {
  aggregate,
  col,
  derive,
  limit,
  orderBy,
  readParquet,
  where,
  withOptions,
  inlineScheduler,
  type Edf,
} from 'ballpark';
import { lastValueFrom, map, toArray } from 'rxjs';
import { expectRows, finalOf, useWorkspace, type Row } from './support.js';

const { duckDbFile } = await useWorkspace();

const fileOf = (name: string, salt: number): Promise<string> =>
  duckDbFile(
    name,
    `SELECT i, hash(i, ${salt}) AS big, md5(big::VARCHAR) AS text, text[1] AS coded,
       nullif(big % 5, 0) AS few, {name: text, tags: [coded, NULL]} AS nested FROM range(300) t(i)`,
    'COMPRESSION uncompressed',
  );

test.each<[string, (edf: Edf<Row>) => Edf<Row>]>([
  ['a scan', (edf) => edf],
  ['a filter', (edf) => edf.pipe(where(col('few').gt(1)))],
  ['a computed column', (edf) => edf.pipe(derive({ loud: col('text').upper() }))],
  ['a top ten', (edf) => edf.pipe(orderBy('text'), limit(10))],
  ['groups', (edf) => edf.pipe(aggregate({ top: col('text').max() }, { by: ['coded', 'few'] }))],
])('the states of %s outlast later tasks', async (_, build) => {
  const [first, second] = [await fileOf('first.parquet', 1), await fileOf('second.parquet', 2)];
  for (const partitionRows of [70, 300]) {
    const seen = await lastValueFrom(
      build(readParquet(first)).pipe(
        withOptions({ scheduler: inlineScheduler, pace: 0, partitionRows }),
        map((state) => ({ state, rowsThen: structuredClone(state.rows()) })),
        toArray(),
      ),
    );
    await finalOf(build(readParquet(second)), { partitionRows });
    for (const { state, rowsThen } of seen) expectRows(state.rows(), rowsThen);
  }
});
