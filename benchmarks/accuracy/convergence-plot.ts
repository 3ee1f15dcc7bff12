import { withOptions } from 'ballpark';
import { label, placed, svgImage } from '../support/svg.js';
import type { Case } from './cases.js';
import type { Estimator } from './judge.js';

const [WIDTH, HEIGHT, MARGIN] = [300, 200, 50];
const COLOURS: Readonly<Record<Estimator, string>> = { auto: '#1769aa', growth: '#c4510e' };

/** The estimate and its bounds, as shares above or below the final value. */
interface Point {
  readonly progress: number;
  readonly estimate: number;
  readonly bounds: readonly number[] | undefined;
}

async function pointsOf({ edf }: Case, estimator: Estimator): Promise<Point[]> {
  const points: Point[] = [];
  await edf.pipe(withOptions({ estimator, seed: 1, pace: 0 })).forEach((state) => {
    const [[name, bounds]] = Object.entries(state.intervals()[0]);
    const estimate = Number(state.rows()[0][name]);
    points.push({ progress: state.progress ?? 0, estimate, bounds: bounds ?? undefined });
  });
  const relative = (value: number): number => value / points[points.length - 1].estimate - 1;
  return points.map(({ progress, estimate, bounds }) => ({
    progress,
    estimate: relative(estimate),
    bounds: bounds?.map(relative),
  }));
}

/** Half of a panel's range. The earliest intervals are so wide that they would flatten the rest. */
function reachOf(points: readonly Point[]): number {
  const bounds = points.find(({ progress }) => progress >= 0.15)?.bounds ?? [1];
  return 2 * Math.max(...bounds.map(Math.abs));
}

function panel(title: string, points: readonly Point[], reach: number, colour: string): string {
  const at = (progress: number, value: number): string => {
    const height = Math.max(-1, Math.min(1, value / reach));
    return `${Math.round(progress * WIDTH)},${Math.round((HEIGHT / 2) * (1 - height))}`;
  };
  const edge = (side: number): string[] =>
    points.flatMap(({ progress, bounds }) => (bounds ? at(progress, bounds[side]) : []));
  const band = [...edge(0), ...edge(1).reverse()].join(' ');
  const line = points.map(({ progress, estimate }) => at(progress, estimate)).join(' ');
  const extent = `${Number((100 * reach).toPrecision(2))}%`;
  return [
    `<polygon points="${band}" fill="${colour}" opacity=".25"/>`,
    `<path d="M0,0h${WIDTH}v${HEIGHT}H0zM0,${HEIGHT / 2}h${WIDTH}" fill="none" stroke="#777"/>`,
    `<polyline points="${line}" fill="none" stroke="${colour}" stroke-width="2"/>`,
    label(0, -8, 'start', title),
    label(-4, 10, 'end', `+${extent}`),
    label(-4, HEIGHT / 2 + 4, 'end', 'exact'),
    label(-4, HEIGHT, 'end', `−${extent}`),
    label(0, HEIGHT + 15, 'start', '0'),
    label(WIDTH, HEIGHT + 15, 'end', '100% read'),
  ].join('\n');
}

/** One run of each case, as an SVG image with a row for each estimator. */
export async function convergencePlot(cases: readonly Case[]): Promise<string> {
  const panels: string[] = [];
  for (const [column, given] of cases.entries()) {
    const runs = { auto: await pointsOf(given, 'auto'), growth: await pointsOf(given, 'growth') };
    const reach = reachOf(runs.auto);
    (['auto', 'growth'] as const).forEach((estimator, row) => {
      const [x, y] = [
        MARGIN + column * (WIDTH + MARGIN * 1.2),
        MARGIN / 2 + row * (HEIGHT + MARGIN),
      ];
      const drawing = panel(
        `'${estimator}' · ${given.name}`,
        runs[estimator],
        reach,
        COLOURS[estimator],
      );
      panels.push(placed(x, y, drawing));
    });
  }
  return svgImage(cases.length * (WIDTH + MARGIN * 1.2), 2 * (HEIGHT + MARGIN), panels);
}
