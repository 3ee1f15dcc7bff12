// Three million US flights of 2001, from the Bureau of Transportation Statistics by way of the
// vega-datasets package.
import {
  aggregate,
  col,
  join,
  limit,
  orderBy,
  readParquet,
  rowCount,
  where,
  withOptions,
} from 'ballpark';
import { show } from './terminal.js';

interface Flight {
  date: Date;
  delay: number;
  distance: number;
  origin: string;
  destination: string;
}

const flights = readParquet<Flight>(
  new URL('../data/flights-3m.parquet', import.meta.resolve('vega-datasets')),
);

const busiestAirports = flights.pipe(
  aggregate(
    {
      flights: rowCount(),
      miles: col('distance').sum(),
      'mean delay': col('delay').avg(),
      '% late': col('delay').gt(15).avg().mul(100),
    },
    { by: ['origin'] },
  ),
  orderBy(col('flights').desc()),
  limit(8),
);

// An aggregate over a filtered aggregate, compared with a running estimate from the same scan.
const overall = flights.pipe(aggregate({ usual: col('delay').avg() }));
const airportsWithSlowRoutes = flights.pipe(
  aggregate({ flights: rowCount(), delay: col('delay').avg() }, { by: ['origin', 'destination'] }),
  where(col('flights').ge(1000)),
  join(overall, { where: col('delay').gt(col('usual')) }),
  aggregate(
    { routes: rowCount(), flights: col('flights').sum(), 'worst delay': col('delay').max() },
    { by: ['origin'] },
  ),
  orderBy(col('flights').desc()),
  limit(8),
);

const everyPartition = withOptions({ pace: 0 });
await show('The busiest airports', busiestAirports.pipe(everyPartition));
await show(
  'Busy routes that are later than the average flight',
  airportsWithSlowRoutes.pipe(everyPartition),
);
