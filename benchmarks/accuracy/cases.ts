import { aggregate, col, join, readParquet, rowCount, select, where, type Edf } from 'ballpark';
import { finerFlights, PUBLISHED_FLIGHTS } from './flights.js';
import { discountedPrice, during, withNations } from '../tpch/pipelines/common.js';
import { PIPELINES } from '../tpch/pipelines/index.js';
import { tablesOf, tpchFiles, type Tables } from '../tpch/tables.js';

export interface Case {
  readonly name: string;
  readonly edf: Edf;
  /** The columns that tell its rows apart. */
  readonly keys: readonly string[];
  /** Quantiles, distinct counts and extremes are reported, but the targets are not about them. */
  readonly isOnlyReported?: boolean;
  /** The error to ask of `untilError`, if the data can reach it before the end. */
  readonly error?: number;
  readonly isPlotted?: boolean;
}

function flightCases(label: string, path: string): Case[] {
  const flights = readParquet(path);
  const [delay, distance] = [col('delay'), col('distance')];
  const weekday = { weekday: col('date').dayOfWeek() };
  const perOrigin = flights.pipe(
    aggregate({ n: rowCount(), delay: delay.avg() }, { by: ['origin'] }),
  );
  const perRoute = flights.pipe(aggregate({ n: rowCount() }, { by: ['origin', 'destination'] }));
  const cases: Case[] = [
    { name: 'total delay', keys: [], error: 0.1, edf: flights.pipe(aggregate({ x: delay.sum() })) },
    {
      name: 'total distance',
      keys: [],
      error: 0.002,
      edf: flights.pipe(aggregate({ x: distance.sum() })),
    },
    {
      name: 'count of late flights',
      keys: [],
      error: 0.05,
      edf: flights.pipe(where(delay.gt(60)), aggregate({ x: rowCount() })),
    },
    {
      name: 'distance by origin',
      keys: ['origin'],
      edf: flights.pipe(aggregate({ x: distance.sum() }, { by: ['origin'] })),
    },
    {
      name: 'distance by weekday',
      keys: ['weekday'],
      error: 0.25,
      edf: flights.pipe(aggregate({ x: distance.sum() }, { by: [weekday] })),
    },
    { name: 'count and mean delay by origin', keys: ['origin'], edf: perOrigin },
    {
      name: 'delay per mile',
      keys: [],
      error: 0.1,
      edf: flights.pipe(aggregate({ x: delay.sum().div(distance.sum()) })),
    },
    {
      name: 'stddev of delay',
      keys: [],
      error: 0.05,
      edf: flights.pipe(aggregate({ x: delay.stddev() })),
    },
    {
      name: 'share of all flights by origin',
      keys: ['origin'],
      edf: perOrigin.pipe(
        join(perOrigin.pipe(aggregate({ all: col('n').sum() })), { how: 'cross' }),
        select('origin', { x: col('n').div(col('all')) }),
      ),
    },
    {
      name: 'mean flights per route',
      keys: [],
      error: 0.02,
      edf: perRoute.pipe(aggregate({ x: col('n').avg() })),
    },
    {
      name: 'routes with 1,000 flights',
      keys: [],
      error: 0.02,
      edf: perRoute.pipe(where(col('n').ge(1000)), aggregate({ x: rowCount() })),
    },
    {
      name: 'busiest route by origin',
      keys: ['origin'],
      edf: perRoute.pipe(aggregate({ x: col('n').max() }, { by: ['origin'] })),
    },
    {
      name: 'median and 90th percentile of delay',
      keys: [],
      isOnlyReported: true,
      edf: flights.pipe(aggregate({ median: delay.median(), p90: delay.quantile(0.9) })),
    },
    {
      name: 'distinct destinations by origin',
      keys: ['origin'],
      isOnlyReported: true,
      edf: flights.pipe(aggregate({ x: col('destination').countDistinct() }, { by: ['origin'] })),
    },
    {
      name: 'longest delay by origin',
      keys: ['origin'],
      isOnlyReported: true,
      edf: flights.pipe(aggregate({ x: delay.max() }, { by: ['origin'] })),
    },
  ];
  return cases.map((each) => ({ ...each, name: `${label}: ${each.name}` }));
}

function tpchCases(tables: Tables, scale: number): Case[] {
  const { lineitem, supplier, nation } = tables;
  const query = (number: number, keys: string[], error?: number): Case => ({
    name: `Q${number}`,
    keys,
    error,
    edf: PIPELINES[number](tables, scale),
  });
  const ofQuarter = lineitem.pipe(where(during('l_shipdate', '1996-01-01', '1996-04-01')));
  const ofTenDays = lineitem.pipe(where(during('l_shipdate', '1996-01-01', '1996-01-11')));
  // A part of the suppliers keeps hundreds of runs quick.
  const perSupplier = ofQuarter.pipe(
    where(col('l_suppkey').le(1000)),
    aggregate({ x: discountedPrice.sum() }, { by: ['l_suppkey'] }),
  );
  const cases: Case[] = [
    query(1, ['l_returnflag', 'l_linestatus'], 0.01),
    query(4, ['o_orderpriority']),
    query(5, ['n_name'], 0.05),
    query(6, [], 0.01),
    query(12, ['l_shipmode'], 0.02),
    query(14, [], 0.01),
    query(17, []),
    query(19, [], 0.1),
    {
      name: "a quarter's revenue by supplier",
      keys: ['l_suppkey'],
      edf: perSupplier,
    },
    {
      name: "a quarter's revenue by nation, through suppliers",
      keys: ['n_name'],
      error: 0.05,
      edf: perSupplier.pipe(
        join(withNations(supplier, nation), { on: { l_suppkey: 's_suppkey' } }),
        aggregate({ x: col('x').sum() }, { by: ['n_name'] }),
      ),
    },
    {
      name: 'suppliers with 640 items',
      keys: [],
      edf: lineitem.pipe(
        where(col('l_suppkey').le(1000)),
        aggregate({ n: rowCount() }, { by: ['l_suppkey'] }),
        where(col('n').ge(640)),
        aggregate({ x: rowCount() }),
      ),
    },
    {
      name: 'orders of over 200 items',
      keys: [],
      error: 0.01,
      edf: lineitem.pipe(
        aggregate({ items: col('l_quantity').sum() }, { by: ['l_orderkey'] }),
        where(col('items').gt(200)),
        aggregate({ x: rowCount(), mean: col('items').avg() }),
      ),
    },
    {
      name: 'distinct parts in ten days',
      keys: [],
      isOnlyReported: true,
      edf: ofTenDays.pipe(aggregate({ x: col('l_partkey').countDistinct() })),
    },
    {
      name: 'median price in ten days',
      keys: [],
      isOnlyReported: true,
      edf: ofTenDays.pipe(aggregate({ x: col('l_extendedprice').median() })),
    },
  ];
  return cases.map((each) => ({ ...each, name: `TPC-H: ${each.name}` }));
}

export async function allCases(scale: number): Promise<Case[]> {
  const plotted = /98 groups: total delay|98 groups: routes with|Q6$/;
  return [
    ...flightCases('Flights, 11 groups', PUBLISHED_FLIGHTS),
    ...flightCases('Flights, 98 groups', await finerFlights()),
    ...tpchCases(tablesOf(await tpchFiles(scale)), scale),
  ].map((each) => ({ ...each, isPlotted: plotted.test(each.name) }));
}
