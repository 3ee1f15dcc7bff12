import {
  auditTime,
  filter,
  map,
  of,
  pipe,
  share,
  switchMap,
  tap,
  type MonoTypeOperatorFunction,
} from 'rxjs';
import {
  aggregate,
  col,
  derive,
  finalState,
  fromRows,
  limit,
  lit,
  orderBy,
  readParquet,
  rowCount,
  select,
  watch,
  when,
  where,
  withOptions,
  type AnyRow,
  type Edf,
  type State,
} from 'ballpark';
import { rowsOf } from './exact.js';
import type { Flight } from './flight.js';

const flights = readParquet<Flight>('flights.parquet');
declare const names: string[];
declare const name: string;
declare const choice: 'origin' | 'date';
declare const choices: ('origin' | 'date')[];

// Operators that keep the row.
rowsOf(flights).are<Flight>();
rowsOf(flights.pipe(where(col('delay').gt(0)))).are<Flight>();
rowsOf(flights.pipe(where(lit(true)), where(col(name).isNull()))).are<Flight>();
rowsOf(flights.pipe(orderBy(col('delay').desc(), 'origin', col('id')), limit(3))).are<Flight>();
rowsOf(flights.pipe(orderBy(...names), withOptions({ seed: 1 }))).are<Flight>();
rowsOf(fromRows([{ item: 'tea', price: 2.5 }])).are<{ item: string; price: number }>();

// select
rowsOf(flights.pipe(select('origin', 'delay'))).are<{ origin: string; delay: number | null }>();
rowsOf(flights.pipe(select(['id', 'date']))).are<{ id: bigint; date: Date }>();
rowsOf(flights.pipe(select('origin', { km: col('distance').mul(1.6), one: 1, tag: 'x' }))).are<{
  origin: string;
  km: number;
  one: number;
  tag: string;
}>();
rowsOf(flights.pipe(select({ seats: col('plane').field('seats') }))).are<{
  seats: number | null;
}>();
// A missing value is null, never undefined.
rowsOf(flights.pipe(select('gate', { door: col('gate') }))).are<{
  gate: string | null;
  door: string | null;
}>();
rowsOf(flights.pipe(select(names))).are<AnyRow>();
rowsOf(flights.pipe(select(...names))).are<AnyRow>();
// Which of these columns are there is only known when the program runs.
rowsOf(flights.pipe(select(choice))).are<{ origin?: string; date?: Date }>();
rowsOf(flights.pipe(select(choices))).are<{ origin?: string; date?: Date }>();

// derive
const small = flights.pipe(select('origin', 'delay'));
rowsOf(small.pipe(derive({ late: col('delay').gt(15), origin: col('origin').length() }))).are<{
  delay: number | null;
  late: boolean | null;
  origin: number;
}>();
rowsOf(
  small.pipe(derive({ delay: col('delay').coalesce(0), kind: when(col('delay').gt(0), 'late') })),
).are<{
  origin: string;
  delay: number;
  kind: string | null;
}>();

// aggregate
rowsOf(
  flights.pipe(
    aggregate(
      {
        n: rowCount(),
        miles: col('distance').sum(),
        wait: col('delay').avg(),
        first: col('date').min(),
        ids: col('id').sum(),
      },
      { by: ['origin'] },
    ),
  ),
).are<{
  origin: string;
  n: number;
  miles: number;
  wait: number | null;
  first: Date;
  ids: number | bigint;
}>();
rowsOf(flights.pipe(aggregate({ n: rowCount(), miles: col('distance').sum() }))).are<{
  n: number;
  miles: number | null;
}>();
rowsOf(
  flights.pipe(
    aggregate(
      { share: col('distance').sum().div(rowCount()) },
      { by: ['origin', { year: col('date').year() }] },
    ),
  ),
).are<{
  origin: string;
  year: number;
  share: number;
}>();
rowsOf(flights.pipe(aggregate({}, { by: ['origin'] }))).are<{ origin: string }>();

// Keys that are only known when the program runs. There may be none, so a sum may be null.
const byNames = flights.pipe(
  aggregate({ n: rowCount(), miles: col('distance').sum() }, { by: names }),
);
rowsOf(byNames).are<{ [name: string]: unknown; n: number; miles: number | null }>();
rowsOf(byNames.pipe(where(col('origin').eq('SFO')), select('n', 'origin'))).are<{
  n: number;
  origin: unknown;
}>();
rowsOf(flights.pipe(aggregate({ n: rowCount() }, { by: [name] }))).are<{
  [name: string]: unknown;
  n: number;
}>();
rowsOf(flights.pipe(aggregate({ n: rowCount() }, { by: ['origin', ...names] }))).are<{
  [name: string]: unknown;
  origin: string;
  n: number;
}>();
rowsOf(flights.pipe(aggregate({ n: rowCount() }, { by: [...names, 'origin'] }))).are<{
  [name: string]: unknown;
  origin: string;
  n: number;
}>();

// The longest pipe that RxJS gives types to.
rowsOf(
  flights.pipe(
    where(col('distance').gt(100)),
    derive({ km: col('distance').mul(1.6) }),
    aggregate({ km: col('km').sum() }, { by: ['origin', 'date'] }),
    where(col('km').gt(300)),
    aggregate({ most: col('km').max(), days: rowCount() }, { by: ['origin'] }),
    select('origin', { daily: col('most').div(col('days')) }),
    orderBy(col('daily').desc()),
    limit(10),
    withOptions({ pace: 0 }),
  ),
).are<{ origin: string; daily: number }>();

// RxJS operators in between.
rowsOf(
  flights.pipe(
    tap((state) => state.rows()[0].origin.length),
    aggregate({ n: rowCount() }, { by: ['origin'] }),
    share(),
    auditTime(10),
    where(col('n').gt(1)),
    filter((state) => state.rows()[0].n > 1),
    select('n'),
  ),
).are<{ n: number }>();
rowsOf(
  of('SFO').pipe(
    switchMap((origin) => flights.pipe(where(col('origin').eq(origin)))),
    select('date'),
  ),
).are<{ date: Date }>();
small.pipe(
  limit(1),
  map((state) => state.rows()[0].origin.length),
);

// Operators in variables, and operators made of operators.
const late = where(col('delay').gt(15));
const perOrigin = aggregate({ worst: col('delay').max() }, { by: ['origin'] });
const top = limit(3);
rowsOf(flights.pipe(late, perOrigin, top)).are<{ origin: string; worst: number | null }>();
rowsOf(perOrigin(fromRows([{ origin: 7, delay: 1 }]))).are<{ origin: number; worst: number }>();
rowsOf(flights.pipe(pipe(late, perOrigin), top)).are<{ origin: string; worst: number | null }>();
const worstFirst: MonoTypeOperatorFunction<State<Flight>> = pipe(
  late,
  orderBy(col('delay').desc()),
  top,
);
rowsOf(flights.pipe(worstFirst)).are<Flight>();
function lateOnes<Row extends { delay: number | null }>(edf: Edf<Row>): Edf<Row> {
  return edf.pipe(where(col('delay').gt(15)), orderBy('delay'), limit(5));
}
rowsOf(flights.pipe(lateOnes)).are<Flight>();

// Untyped sources.
const untyped = readParquet('any.parquet');
rowsOf(untyped.pipe(where(col('x').gt(1)), orderBy('y'))).are<AnyRow>();
rowsOf(untyped.pipe(aggregate({ n: rowCount(), mean: col('x').avg() }, { by: ['k'] }))).are<{
  k: unknown;
  n: number;
  mean: number | null;
}>();
rowsOf(untyped.pipe(derive({ big: col('x').gt(1) }), select('big', 'y'))).are<{
  big: boolean | null;
  y: unknown;
}>();
// eslint-disable-next-line @typescript-eslint/no-explicit-any
declare const parsed: any;
rowsOf(fromRows(parsed).pipe(where(col('x').gt(1)), aggregate({ n: rowCount() }))).are<{
  n: number;
}>();
declare const objects: object[];
rowsOf(fromRows(objects).pipe(where(col('x').gt(1)), select('x'))).are<{ x: unknown }>();

// Results.
const counts = flights.pipe(aggregate({ n: rowCount() }, { by: ['origin'] }));
(await finalState(counts)).rows() satisfies { origin: string; n: number }[];
watch(counts).get()?.partials[0].rows()[0].n satisfies number | undefined;
(await finalState(counts)).intervals()[0].n satisfies [number, number] | null | undefined;
export const anyEdf: Edf<object> = flights;
export const looseEdf: Edf = counts;
