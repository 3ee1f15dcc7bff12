import { col, deriveOver, rank, readParquet, rowCount, select } from 'ballpark';
import { rowsOf } from './exact.js';
import type { Flight } from './flight.js';

const flights = readParquet<Flight>('flights.parquet').pipe(select('origin', 'distance'));
const miles = col('distance');

rowsOf(
  flights.pipe(
    deriveOver(
      { place: rank(), origin: col('origin').lag(), next: miles.lead(1, 0), soFar: miles.sum() },
      { by: ['origin'], orderBy: [miles.desc(), 'origin'] },
    ),
  ),
).are<{ distance: number; place: number; origin: string | null; next: number; soFar: number }>();

rowsOf(flights.pipe(deriveOver({ distance: miles.div(miles.sum()) }))).are<{
  origin: string;
  distance: number;
}>();

// A frame of given rows may be empty.
rowsOf(flights.pipe(deriveOver({ distance: miles.avg(), n: rowCount() }, { rows: [-2, -1] }))).are<{
  origin: string;
  distance: number | null;
  n: number;
}>();

// @ts-expect-error: no such column
flights.pipe(deriveOver({ before: col('distanse').lag() }));
// @ts-expect-error: no such column
flights.pipe(deriveOver({ place: rank() }, { by: ['orign'] }));
// @ts-expect-error: no such column
flights.pipe(deriveOver({ place: rank() }, { orderBy: [col('distanse').desc()] }));
