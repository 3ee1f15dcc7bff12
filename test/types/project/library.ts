// With `declaration: true`, the compiler must be able to write down the type of each export.
import {
  aggregate,
  col,
  derive,
  finalState,
  limit,
  orderBy,
  readParquet,
  rowCount,
  select,
  watch,
  when,
  where,
  withOptions,
  workerPool,
  type Edf,
} from 'ballpark';
import type { Flight } from './flight.js';

export const kilometres = col('distance').mul(1.6);
export const total = kilometres.sum();
export const seats = col('plane').field('seats');
export const kind = when(col('delay').gt(0), 'late');
export const worstFirst = col('delay').desc();

export const late = where(col('delay').gt(15));
export const withKilometres = derive({ kilometres });
export const narrow = select('origin', { seats });
export const perOrigin = aggregate({ total, n: rowCount() }, { by: ['origin', { kind }] });
export const sorted = orderBy(worstFirst, 'origin');
export const top = limit(3);
export const pool = workerPool();
export const onPool = withOptions({ scheduler: pool });

export const query = readParquet<Flight>('flights.parquet').pipe(late, withKilometres, perOrigin);
export const untyped = readParquet('flights.parquet').pipe(withKilometres);
export const running = watch(query);
export const state = await finalState(query);
export const { partials, schema } = state;
export const intervals = state.intervals();
export const types = schema.map((field) => field.type);
export const members = types.flatMap((type) => (type.kind === 'struct' ? type.fields : []));

export function perDay<Row extends { date: Date; delay: number }>(edf: Edf<Row>) {
  return edf.pipe(aggregate({ worst: col('delay').max() }, { by: ['date'] }));
}
