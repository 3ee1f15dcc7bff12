import {
  aggregate,
  col,
  derive,
  limit,
  orderBy,
  readParquet,
  rowCount,
  where,
  withOptions,
  type Edf,
  type State,
} from 'ballpark';
import {
  auditTime,
  combineLatest,
  concatMap,
  ignoreElements,
  map,
  startWith,
  switchMap,
  timer,
  type Observable,
} from 'rxjs';

interface Flight {
  date: Date;
  delay: number;
  distance: number;
  origin: string;
  destination: string;
}

export const DISTANCES = {
  Any: [0, Infinity],
  'Under 500 miles': [0, 499],
  '500–1,499 miles': [500, 1499],
  '1,500+ miles': [1500, Infinity],
} as const;

export interface Filters {
  /** An airport's code, or `''` for all. */
  readonly origin: string;
  readonly distance: keyof typeof DISTANCES;
  readonly slowMotion: boolean;
}

/** The latest states of the four queries, which are missing until all have begun. */
export interface Overview {
  readonly states?: Record<'totals' | 'hours' | 'weekdays' | 'destinations', State>;
  readonly progress: number;
  readonly isFinal: boolean;
}

export const HOLD_MS = 120;
const REDRAW_MS = 60;

// The file has 11 row groups. Smaller partitions give an earlier first estimate, and more of them.
export const flights = readParquet<Flight>(new URL('flights.parquet', location.href)).pipe(
  withOptions({ partitionRows: 50_000 }),
);

function inSlowMotion(edf: Edf): Observable<State> {
  return edf.pipe(
    withOptions({ pace: 0 }),
    concatMap((state) => timer(HOLD_MS).pipe(ignoreElements(), startWith(state))),
  );
}

function overviewOf({ origin, distance, slowMotion }: Filters): Observable<Overview> {
  const [shortest, longest] = DISTANCES[distance];
  let chosen = flights;
  if (origin) chosen = chosen.pipe(where(col('origin').eq(origin)));
  if (distance !== 'Any') chosen = chosen.pipe(where(col('distance').between(shortest, longest)));

  const delay = col('delay').avg();
  const late = col('delay').gt(15).avg().mul(100);
  const totals = chosen.pipe(
    aggregate({ flights: rowCount(), miles: col('distance').sum(), delay, late }),
  );
  const hours = chosen.pipe(
    derive({ hour: col('date').hour() }),
    where(col('hour').ge(5)),
    aggregate({ delay }, { by: ['hour'] }),
  );
  const weekdays = chosen.pipe(
    derive({ weekday: col('date').dayOfWeek() }),
    aggregate({ delay }, { by: ['weekday'] }),
  );
  const destinations = chosen.pipe(
    aggregate({ flights: rowCount(), late }, { by: ['destination'] }),
    orderBy(col('flights').desc(), 'destination'),
    limit(8),
  );

  const run = (edf: Edf): Observable<State> => (slowMotion ? inSlowMotion(edf) : edf);
  return combineLatest({
    totals: run(totals),
    hours: run(hours),
    weekdays: run(weekdays),
    destinations: run(destinations),
  }).pipe(
    auditTime(REDRAW_MS),
    map((states) => ({
      states,
      progress: Math.min(...Object.values(states).map((state) => state.progress ?? 0)),
      isFinal: Object.values(states).every((state) => state.isFinal),
    })),
    // Clears the page, so that the last filters' answer is never taken for that of these.
    startWith({ progress: 0, isFinal: false }),
  );
}

/** New filters cancel the queries that are under way, and start theirs. */
export function overviews(filters: Observable<Filters>): Observable<Overview> {
  return filters.pipe(switchMap(overviewOf));
}
