// Three million US flights of 2001, from the Bureau of Transportation Statistics by way of the
// vega-datasets package.
import { aggregate, col, limit, orderBy, readParquet, rowCount, withOptions } from 'ballpark';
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

await show('The busiest airports', busiestAirports.pipe(withOptions({ pace: 0 })));
