import { label, placed, svgImage } from '../support/svg.js';
import type { Race } from './race.js';
import { ONE_PERCENT, type Point } from './scoring.js';

const [WIDTH, HEIGHT, LEFT, TOP] = [190, 110, 48, 46];
const COLUMNS = 4;
/** The error's axis is logarithmic, from 100% down by this many powers of ten. */
const DECADES = 4;
const [BLUE, GREEN, ORANGE] = ['#1769aa', '#2e8b57', '#c4510e'];

function heightOf(error: number): number {
  return Math.round(HEIGHT * Math.max(0, Math.min(1, -Math.log10(error) / DECADES)));
}

/** A state holds until the next, so the line goes in steps. It breaks where there is no value. */
function steps(places: readonly (readonly [x: number, y: number])[], style: string): string {
  const moves = places.map(([x, y], i) => {
    const isDrawing = i > 0 && !Number.isNaN(places[i - 1][1]);
    if (Number.isNaN(y)) return isDrawing ? `H${x}` : '';
    return isDrawing ? `H${x}V${y}` : `M${x},${y}`;
  });
  return `<path d="${moves.join('')}" fill="none" ${style}/>`;
}

function panel({ query, scores, duckDbMs }: Race): string {
  const endMs = 1.03 * Math.max(duckDbMs, ...scores.map(({ exactMs }) => exactMs));
  const across = (ms: number): number => Math.round((WIDTH * ms) / endMs);
  const lines = (height: (point: Point) => number, colour: string): string[] =>
    scores.map(({ curve }) =>
      steps(
        curve.map((point) => [across(point.ms), height(point)]),
        `stroke="${colour}" stroke-width="1.5" opacity=".6"`,
      ),
    );
  const ends = scores.map(
    ({ exactMs }) => `<circle cx="${across(exactMs)}" cy="${HEIGHT}" r="3" fill="${BLUE}"/>`,
  );
  return [
    `<path d="M0,0h${WIDTH}v${HEIGHT}H0zM0,${heightOf(ONE_PERCENT)}h${WIDTH}" fill="none" stroke="#aaa"/>`,
    ...lines(({ recall }) => Math.round(HEIGHT * (1 - recall)), GREEN),
    ...lines(({ error }) => heightOf(error), BLUE),
    ...ends,
    `<path d="M${across(duckDbMs)},0v${HEIGHT}" stroke="${ORANGE}" stroke-width="2"/>`,
    label(0, -6, 'start', query.name),
    ...[1, ONE_PERCENT, 10 ** -DECADES].map((error) =>
      label(-4, heightOf(error) + 4, 'end', `${Number((100 * error).toPrecision(1))}%`),
    ),
    label(0, HEIGHT + 15, 'start', '0'),
    label(WIDTH, HEIGHT + 15, 'end', `${Math.round(endMs)} ms`),
  ].join('\n');
}

/** Error and recall over time, as an SVG image with a panel for each query and a line for each run. */
export function errorPlot(races: readonly Race[]): string {
  const legend = [
    [BLUE, 'Error, log scale; ● exact'],
    [GREEN, 'Recall, 0 to 100%, linear'],
    [ORANGE, "DuckDB's answer"],
  ].map(
    ([colour, text], i) =>
      `<g fill="${colour}">${label(LEFT + i * (WIDTH + LEFT), 16, 'start', text)}</g>`,
  );
  const panels = races.map((race, i) => {
    const [column, row] = [i % COLUMNS, Math.floor(i / COLUMNS)];
    return placed(LEFT + column * (WIDTH + LEFT), TOP + row * (HEIGHT + TOP), panel(race));
  });
  const rows = Math.ceil(races.length / COLUMNS);
  const [width, height] = [COLUMNS * (WIDTH + LEFT) + 10, rows * (HEIGHT + TOP) + TOP / 2];
  return svgImage(width, height, [...legend, ...panels]);
}
