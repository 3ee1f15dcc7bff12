// Each line with a comment must fail, with that text in its message.
import { of } from 'rxjs';
import {
  aggregate,
  col,
  derive,
  Expr,
  limit,
  orderBy,
  readParquet,
  rowCount,
  select,
  when,
  where,
  withOptions,
} from 'ballpark';
import type { Flight } from './flight.js';

const flights = readParquet<Flight>('flights.parquet');
const counts = flights.pipe(aggregate({ n: rowCount() }, { by: ['origin'] }));
const stored = where(col('dealy').gt(0));

flights.pipe(where(col('dealy').gt(0))); // UnknownColumn<"dealy">
flights.pipe(where(col('delay').gt(col('distanse')))); // UnknownColumn<"distanse">
flights.pipe(select('origin', 'dat')); // UnknownColumn<"dat">
flights.pipe(select(['orign'])); // UnknownColumn<"orign">
flights.pipe(select({ x: when(true, col('dat')) })); // UnknownColumn<"dat">
flights.pipe(derive({ x: col('dealy') })); // UnknownColumn<"dealy">
flights.pipe(aggregate({ x: col('dealy').sum() })); // UnknownColumn<"dealy">
flights.pipe(aggregate({}, { by: ['orign'] })); // UnknownColumn<"orign">
flights.pipe(orderBy('orign')); // UnknownColumn<"orign">
flights.pipe(limit(1), orderBy(col('dealy').desc())); // UnknownColumn<"dealy">
flights.pipe(stored); // UnknownColumn<"dealy">
counts.pipe(where(col('delay').gt(0))); // UnknownColumn<"delay">
flights.pipe(withOptions({ order: 'sorted' })); // "sorted"
of(1).pipe(limit(1)); // State
new Expr(); // export type
