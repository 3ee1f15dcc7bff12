import * as Plot from '@observablehq/plot';
import type { State } from 'ballpark';
import { memo, useEffect, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { cellsOf, show } from './cells.js';

export interface ChartSpec {
  readonly title: string;
  readonly unit: string;
  /** The columns on the horizontal and the vertical axis. */
  readonly x: string;
  readonly y: string;
  readonly mark: 'dot' | 'bar';
  /** The values of `x` in order. Without them, it is the order of the rows. */
  readonly keys?: readonly number[];
  readonly label?: (key: number) => string;
}

export const TWO_PLACES = new Intl.NumberFormat('en-US', { maximumFractionDigits: 2 });
const HEIGHT = 230;

function draw(spec: ChartSpec, state: State, width: number): Element {
  const label = spec.label ?? String;
  const points = cellsOf(state).map((row) => {
    const [x, cell] = [row.get(spec.x)!.value as number, row.get(spec.y)!];
    const { text, margin = '' } = show(cell, TWO_PLACES);
    return { ...cell, x, y: Number(cell.value), note: `${label(x)}: ${text} ${margin}`.trim() };
  });
  type Point = (typeof points)[number];

  // The axis follows the values alone. If it shrank with the intervals, they would not seem to.
  const values = points.map((point) => 1.25 * point.y);
  const y = Plot.scale({
    y: { domain: [Math.min(0, ...values), Math.max(1, ...values)], nice: 8 },
  });
  const [bottom, top] = y.domain as [number, number];
  const clamp = (value: number): number => Math.min(top, Math.max(bottom, value));
  const estimates = points.filter((point) => !point.isExact);
  // An interval that goes off the chart has no cap there.
  const caps = estimates
    .flatMap(({ x, low, high }) => [low, high].map((y) => ({ x, y })))
    .filter((cap) => cap.y === clamp(cap.y));

  const keys = spec.keys ?? points.map((point) => point.x);
  const band = Math.max(1, width - 40) / keys.length;
  const labelWidth = 8 * Math.max(...keys.map((key) => label(key).length));
  const ticks = keys.filter((_, i) => i % Math.ceil(labelWidth / band) === 0);
  const style = {
    x: 'x',
    y: 'y',
    title: 'note',
    ariaLabel: 'note',
    fill: (point: Point) => (point.isExact ? 'var(--exact)' : 'var(--estimate-wash)'),
    stroke: (point: Point) => (point.isExact ? 'var(--exact)' : 'var(--estimate-line)'),
  };
  const strokeDasharray = state.isFinal ? 'none' : '3 2';
  const whisker = { x: 'x', stroke: 'var(--estimate)', strokeWidth: 1.5, ariaHidden: 'true' };
  const inset = Math.max(0, 0.35 * band - 4);
  return Plot.plot({
    width,
    height: HEIGHT,
    marginTop: 10,
    marginLeft: 30,
    marginRight: 4,
    marginBottom: 24,
    style: { fontFamily: 'inherit', fontSize: '11px' },
    x: { type: 'band', domain: keys, padding: 0.3, label: null },
    y: { domain: [bottom, top], label: null },
    color: { type: 'identity' },
    marks: [
      Plot.gridY({ ticks: 5, strokeOpacity: 0.18, ariaHidden: 'true' }),
      Plot.axisY({ ticks: 5, tickSize: 0, label: null, ariaHidden: 'true' }),
      Plot.axisX(ticks, { tickFormat: label, tickSize: 0, label: null, ariaHidden: 'true' }),
      spec.mark === 'bar' ? Plot.barY(points, { ...style, rx: 2, strokeDasharray }) : null,
      Plot.ruleY([0], { strokeOpacity: 0.5, ariaHidden: 'true' }),
      Plot.ruleX(estimates, {
        ...whisker,
        className: 'error-bars',
        y1: (point: Point) => clamp(point.low),
        y2: (point: Point) => clamp(point.high),
      }),
      Plot.tickY(caps, { ...whisker, y: 'y', inset }),
      spec.mark === 'dot' ? Plot.dot(points, { ...style, r: 4, strokeWidth: 1.5 }) : null,
    ],
  });
}

export const Chart = memo(function Chart(props: { spec: ChartSpec; state?: State }): ReactNode {
  const { spec, state } = props;
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry.contentRect.width));
    observer.observe(frame.current!);
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (!state || width === 0) return;
    const plot = draw(spec, state, width);
    frame.current!.append(plot);
    return () => plot.remove();
  }, [spec, state, width]);

  return (
    <figure className="card">
      <figcaption>
        {spec.title} <small>{spec.unit}</small>
      </figcaption>
      <div ref={frame} style={{ height: HEIGHT }} />
    </figure>
  );
});
