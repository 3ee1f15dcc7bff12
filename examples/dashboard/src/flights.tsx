import { useEdf } from 'ballpark/react';
import { useState, type ReactNode } from 'react';
import { BehaviorSubject } from 'rxjs';
import { cellsOf } from './cells.js';
import { Chart, TWO_PLACES, type ChartSpec } from './chart.js';
import { Failure, Progress, Stop, Value } from './parts.js';
import { DISTANCES, HOLD_MS, overviews, type Filters } from './queries.js';

const ORIGINS = 'ATL BOS DEN DFW JFK LAS LAX MIA ORD PHX SEA SFO'.split(' ');
const WEEKDAYS = 'Sun Mon Tue Wed Thu Fri Sat'.split(' ');

const TOTALS = {
  flights: 'Flights',
  miles: 'Miles flown',
  delay: 'Mean delay, minutes',
  late: 'Over 15 minutes late, %',
};
const HOURS: ChartSpec = {
  title: 'Delay by hour',
  unit: 'mean minutes, from 5:00',
  x: 'hour',
  y: 'delay',
  mark: 'dot',
  keys: Array.from({ length: 19 }, (_, i) => 5 + i),
  label: (hour) => `${hour}:00`,
};
const DAYS: ChartSpec = {
  title: 'Delay by weekday',
  unit: 'mean minutes',
  x: 'weekday',
  y: 'delay',
  mark: 'bar',
  keys: [1, 2, 3, 4, 5, 6, 0],
  label: (weekday) => WEEKDAYS[weekday],
};
const DESTINATIONS: ChartSpec = {
  title: 'Busiest destinations',
  unit: '% late',
  x: 'destination',
  y: 'late',
  mark: 'bar',
};

export function Flights(): ReactNode {
  const [filters, setFilters] = useState<Filters>({
    origin: '',
    distance: 'Any',
    slowMotion: true,
  });
  const [changes] = useState(() => new BehaviorSubject(filters));
  const [restarts, setRestarts] = useState(0);
  const { state, status, error, stop } = useEdf(() => overviews(changes), [restarts]);

  function change(some: Partial<Filters>): void {
    changes.next({ ...filters, ...some });
    setFilters(changes.value);
    // A stop or a failure has ended the subscription.
    if (status === 'stopped' || status === 'failed') setRestarts(restarts + 1);
  }

  const states = state?.states;
  const totals = states && cellsOf(states.totals).at(0);
  return (
    <section aria-label="Flights">
      <div className="card controls">
        <label>
          Origin
          <select value={filters.origin} onChange={(e) => change({ origin: e.target.value })}>
            <option value="">All airports</option>
            {ORIGINS.map((origin) => (
              <option key={origin}>{origin}</option>
            ))}
          </select>
        </label>
        <label>
          Distance
          <select
            value={filters.distance}
            onChange={(e) => change({ distance: e.target.value as Filters['distance'] })}
          >
            {Object.keys(DISTANCES).map((distance) => (
              <option key={distance}>{distance}</option>
            ))}
          </select>
        </label>
        <label className="switch">
          <input
            type="checkbox"
            checked={filters.slowMotion}
            onChange={(e) => change({ slowMotion: e.target.checked })}
          />
          <span>
            Slow motion <small>holds each estimate for {HOLD_MS} ms</small>
          </span>
        </label>
        <Progress status={status} share={state?.progress ?? 0} />
        <div className="buttons">
          <Stop status={status} stop={stop} />
          <button className="primary" onClick={() => change({})}>
            Run again
          </button>
        </div>
      </div>
      {status === 'failed' && <Failure error={error} />}
      <dl className="totals">
        {Object.entries(TOTALS).map(([name, title]) => (
          <div className="card" key={name}>
            <dt>{title}</dt>
            <dd>{totals ? <Value cell={totals.get(name)!} format={TWO_PLACES} /> : '…'}</dd>
          </div>
        ))}
      </dl>
      <div className="charts">
        <Chart spec={HOURS} state={states?.hours} />
        <Chart spec={DAYS} state={states?.weekdays} />
        <Chart spec={DESTINATIONS} state={states?.destinations} />
      </div>
      <p className="legend">
        <span>
          <i className="estimate" /> Estimate, with its 95% interval
        </span>
        <span>
          <i /> Exact
        </span>
      </p>
    </section>
  );
}
