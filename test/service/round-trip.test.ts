import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { concat, EMPTY, interval, map, NEVER, of, tap, throwError, zip } from 'rxjs';
import {
  aggregate,
  BallparkError,
  col,
  edfResponse,
  fetchEdf,
  finalState,
  fromRows,
  mapPartitions,
  orderBy,
  rowCount,
  select,
  sql,
  union,
  where,
  withOptions,
  writeCsv,
  type Edf,
  type State,
} from 'ballpark';
import { sales } from '../support/sales.js';
import { errorOf, finalRows, statesOf } from '../support/states.js';
import { eventsIn, responseOf, roundTrip } from './support.js';

const totals = (partitions = 20) =>
  sales(partitions).pipe(
    aggregate({ n: rowCount(), sum: col('amount').sum(), most: col('id').max() }, { by: ['shop'] }),
  );

const allOf = (state: State<object>, confidences = [0.95]) => ({
  ...state,
  rows: state.rows(),
  partials: state.partials.map((partial) => partial.numRows),
  intervals: confidences.map((confidence) => state.intervals(confidence)),
});

describe('states', () => {
  const cases: [string, Edf<object>][] = [
    ['an aggregate', totals()],
    ['a sorted aggregate', totals().pipe(orderBy(col('sum').desc()))],
    ['a filter', sales().pipe(where(col('amount').gt(0)))],
    ['no rows', sales().pipe(where(col('id').lt(0)))],
    ['a union', sales(5).pipe(union(sales(9)))],
    ['two runs', concat(totals(3), sales(3)) as Edf<object>],
  ];
  test.each(cases)('of %s arrive as they were, also through a second service', async (_, edf) => {
    const confidences = [0.9, 0.95];
    const sent: State<object>[] = [];
    const first = roundTrip(edf.pipe(tap((state) => sent.push(state))), { confidences });
    const received = await statesOf(roundTrip(first, { confidences }));
    const originals = sent.map((state) => allOf(state, confidences));
    for (const state of received) expect(originals).toContainEqual(allOf(state, confidences));
    expect(allOf(received.at(-1)!, confidences)).toEqual(originals.at(-1));
  });

  test('keep the intervals of a state that takes many pieces', async () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => ({ key: (i * 7919) % 997, x: i % 13 }));
    const edf = fromRows(rows).pipe(
      aggregate({ sum: col('x').sum() }, { by: ['key'] }),
      withOptions({ partitionRows: 1000, pace: 0 }),
    );
    const state = (await statesOf(edf))[12];
    const [received, ...rest] = await statesOf(roundTrip(of(state)));
    expect(state.intervals().some(({ sum }) => sum)).toBe(true);
    expect(allOf(received)).toEqual(allOf(state));
    expect([received.isFinal, rest]).toEqual([false, []]);
  });

  test('refuse a confidence that was not sent, until they are exact', async () => {
    const states = await statesOf(roundTrip(totals()));
    expect(() => states[0].intervals(0.99)).toThrow(/\[0\.95\], and not for 0\.99/);
    const final = states.at(-1)!;
    expect(final.intervals(0.99)[0].n).toEqual([final.rows()[0].n, final.rows()[0].n]);
  });

  test('send each row of an append-only edf once', async () => {
    const text = await edfResponse(sales(30)).text();
    expect(eventsIn(text, 'state').length).toBeGreaterThan(1);
    expect(eventsIn(text, 'rows').reduce((sum, rows) => sum + Number(rows.length), 0)).toBe(300);
  });

  test.each([
    ['its end', (text: string) => text],
    ['a cut', (text: string) => text.slice(0, text.lastIndexOf('event: end'))],
  ])('that pile up behind a slow subscriber are skipped, up to %s', async (_, arrived) => {
    const estimates = (await statesOf(totals())).slice(0, -1);
    const text = await edfResponse(
      zip(estimates, interval(1)).pipe(map(([state]) => state)),
    ).text();
    const sent = eventsIn(text, 'state').map(({ progress }) => progress);
    const seen: unknown[] = [];
    const slowly = ({ progress }: State<object>): void => {
      seen.push(progress);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15);
    };
    await fetchEdf(responseOf(arrived(text)))
      .forEach(slowly)
      .catch((error) => expect(error.code).toBe('NETWORK_FAILED'));
    expect(sent.length).toBeGreaterThan(2);
    expect(seen).toEqual([sent[0], sent.at(-1)]);
  });

  test('are written in the order of their source', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'ballpark-service-'));
    const written = async (edf: Edf<object>): Promise<string> => {
      await writeCsv(edf, join(folder, 'rows.csv'));
      return readFile(join(folder, 'rows.csv'), 'utf8');
    };
    try {
      expect(await written(roundTrip(sales()))).toBe(await written(sales()));
    } finally {
      await rm(folder, { recursive: true });
    }
  });

  test('may be none', async () => {
    expect(await statesOf(roundTrip(EMPTY as Edf))).toEqual([]);
  });
});

describe('later operators', () => {
  test('give the same estimates as on the server, and no interval before the end', async () => {
    const state = (await statesOf(totals()))[6];
    const again = (edf: Edf<{ n: number }>) => edf.pipe(aggregate({ all: col('n').sum() }));
    const [[local], [remote]] = await Promise.all(
      [of(state), roundTrip(of(state))].map((edf) => statesOf(again(edf))),
    );
    expect(remote.rows()).toEqual(local.rows());
    expect(remote.intervals()).toEqual([{ all: null }]);
    const [kept] = await statesOf(roundTrip(of(state)).pipe(select('n', 'most')));
    expect(kept.intervals()[0]).toEqual({ n: null, most: null });
  });

  test('claim no bound for an extreme or a count of estimates', async () => {
    const state = (await statesOf(totals()))[6];
    const outputs = { most: col('sum').max(), least: col('n').min(), groups: rowCount() };
    const [remote] = await statesOf(roundTrip(of(state)).pipe(aggregate(outputs)));
    expect(remote.intervals()).toEqual([{ most: null, least: null, groups: null }]);
  });

  test('scale an aggregate of streamed rows, and reach the exact answer', async () => {
    const states = await statesOf(roundTrip(sales()).pipe(aggregate({ n: rowCount() })));
    expect(states.length).toBeGreaterThan(1);
    for (const state of states) expect(state.rows()).toEqual([{ n: 200 }]);
    expect(states[0].intervals()).toEqual([{ n: null }]);
    expect(states.at(-1)!.intervals()).toEqual([{ n: [200, 200] }]);
  });
});

describe('values', () => {
  test('keep the digits that rows() cannot show', async () => {
    const row = {
      d: '-1234567890123456789012345678.0123456789',
      t: '2024-02-29 01:02:03.123456789',
    };
    const edf = fromRows([row], { types: { d: 'decimal(38,10)', t: 'timestamp(ns)' } });
    const tables = { remote: roundTrip(edf) };
    const text = sql('SELECT d::text AS d, t::text AS t FROM remote', { tables });
    expect(await finalRows(text)).toEqual([row]);
  });

  test('of every kind arrive intact', async () => {
    const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { freq: 4 });
    const row = fc.record({
      big: maybe(fc.bigInt(-(2n ** 100n), 2n ** 100n)),
      float: maybe(fc.oneof(fc.double(), fc.constantFrom(NaN, -0, Infinity, -Infinity))),
      text: maybe(fc.oneof(fc.string({ unit: 'binary' }), fc.constant('\ufeff\n\ndata: x\r'))),
      bytes: maybe(fc.uint8Array()),
      flag: maybe(fc.boolean()),
      when: maybe(fc.date({ noInvalidDate: true })),
      list: maybe(fc.array(maybe(fc.record({ n: fc.bigInt(0n, 2n ** 62n), s: fc.string() })))),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(row, { minLength: 1, maxLength: 90, size: 'max' }),
        async (rows) => {
          const edf = fromRows(rows.map((each, i) => ({ ...each, ['__proto__']: i })));
          expect(allOf(await finalState(roundTrip(edf)))).toEqual(allOf(await finalState(edf)));
        },
      ),
      { seed: 7, numRuns: 25 },
    );
  });
});

describe('errors', () => {
  test('keep their code and message', async () => {
    const edf = (sales() as Edf<object> as Edf).pipe(select('amont'));
    const [local, remote] = (await Promise.all([edf, roundTrip(edf)].map(errorOf))) as Error[];
    expect(remote).toBeInstanceOf(BallparkError);
    expect(remote).toMatchObject({ code: 'UNKNOWN_COLUMN', message: local.message });
  });

  test("hide a user's exception unless asked", async () => {
    const fail = (): never => {
      throw new Error('the password');
    };
    for (const edf of [throwError(fail), sales().pipe(mapPartitions(fail))] as Edf[]) {
      expect(await edfResponse(edf).text()).not.toContain('password');
      expect(await errorOf(roundTrip(edf))).toMatchObject({ code: 'FUNCTION_FAILED' });
      expect(await edfResponse(edf, { exposeErrors: true }).text()).toContain('the password');
    }
  });

  test('come of values that are no states', async () => {
    const edf = of({ rows: [] }) as unknown as Edf;
    expect(await errorOf(roundTrip(edf))).toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  test('come of a cut at any place, with no final state before its last byte', async () => {
    const text = await edfResponse(totals(3)).text();
    const finalAt = text.lastIndexOf('event: end');
    for (let cut = text.length - 1; cut > 0; cut -= cut > finalAt - 5 ? 1 : 17) {
      let isFinal = false;
      const edf = fetchEdf(responseOf(text.slice(0, cut))).pipe(tap((s) => (isFinal = s.isFinal)));
      expect(await errorOf(edf)).toMatchObject({ code: 'NETWORK_FAILED' });
      expect(isFinal).toBe(cut >= finalAt);
    }
  });

  test('come of another format, of damage and of a second subscription', async () => {
    const text = await edfResponse(sales(1)).text();
    const edf = fetchEdf(responseOf(text.replace('"format":1', '"format":2')));
    expect(await errorOf(edf)).toMatchObject({ code: 'UNSUPPORTED' });
    expect(await errorOf(edf)).toMatchObject({ code: 'INVALID_ARGUMENT' });
    for (const damaged of [text.replace('[[', '[[1,'), text.replace('event: rows', 'event: x')])
      expect(await errorOf(fetchEdf(responseOf(damaged)))).toMatchObject({ code: 'INVALID_FILE' });
  });

  test.each([{ confidences: [95] }, { heartbeatMs: 0 }, { heartbeat: 1 }, { signal: {} }])(
    'are thrown for the options %j',
    (options) => expect(() => edfResponse(NEVER, options as object)).toThrow(BallparkError),
  );
});
