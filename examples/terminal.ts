import type { Edf, State } from 'ballpark';
import { concatMap, ignoreElements, map, startWith, timer, type Observable } from 'rxjs';

const BAR_WIDTH = 40;
// The queries are over too soon to watch, so a terminal shows each state for this long.
const HOLD_MS = 250;
// The first states have too few partitions for error bars that say much.
const TABLE_AFTER = 4;

interface Timed {
  readonly state: State<object>;
  readonly elapsedMs: number;
}

function cell(value: unknown): string {
  if (typeof value !== 'number') return String(value).replace(/\p{Cc}/gu, '?');
  const places = Number.isInteger(value) ? 0 : 2;
  return value.toLocaleString('en-US', {
    minimumFractionDigits: places,
    maximumFractionDigits: places,
  });
}

function margin(estimate: unknown, [low, high]: readonly [number, number]): string {
  const share = (high - low) / 2 / Math.abs(Number(estimate));
  return share < 10 ? ` ±${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%` : '';
}

function table(state: State<object>): string[] {
  const intervals: Partial<Record<string, readonly [number, number] | null>>[] = state.intervals();
  const shown = (value: unknown, row: number, column: number): string => {
    const { name, role } = state.schema[column];
    if (role !== 'estimate' || state.isFinal) return cell(value);
    const interval = intervals[row][name];
    return `~${cell(value)}${interval ? margin(value, interval) : ''}`;
  };
  const lines = [
    state.schema.map(({ name }) => name),
    ...state.rows().map((row, i) => Object.values(row).map((value, j) => shown(value, i, j))),
  ];
  const widths = state.schema.map(({ role }, i) =>
    Math.max(role === 'estimate' ? 16 : 0, ...lines.map((line) => line[i].length)),
  );
  return lines.map((line) => line.map((text, i) => text.padStart(widths[i])).join('  '));
}

function progressBar({ state, elapsedMs }: Timed): string {
  const progress = state.progress ?? 0;
  const bar = '█'.repeat(Math.round(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const percent = `${Math.round(progress * 100)}%`.padStart(4);
  return `${bar} ${percent}  ${state.isFinal ? 'exact' : 'estimate'} after ${Math.round(elapsedMs)} ms`;
}

function held(timed: Timed): Observable<Timed> {
  return timer(HOLD_MS).pipe(ignoreElements(), startWith(timed));
}

/** Draws an edf: in place on a terminal, and otherwise as an early state and its last. */
export async function show(title: string, edf: Edf<object>): Promise<void> {
  const { isTTY, columns } = process.stdout;
  console.log(`\n${title}${isTTY ? ' (played back slowly, with the real times)' : ''}\n`);
  const start = performance.now();
  const timed = edf.pipe(map((state): Timed => ({ state, elapsedMs: performance.now() - start })));
  let [drawn, count] = [0, 0];
  await (isTTY ? timed.pipe(concatMap(held)) : timed).forEach((next) => {
    const showsTable = isTTY || ++count === TABLE_AFTER || next.state.isFinal;
    const lines = showsTable
      ? [...table(next.state), '', progressBar(next), '']
      : [progressBar(next)];
    if (isTTY && drawn > 0) process.stdout.write(`\x1b[${drawn}A\x1b[J`);
    // A line that wrapped would throw off the count of lines to erase.
    console.log(
      lines.map((line) => (isTTY && columns > 0 ? line.slice(0, columns) : line)).join('\n'),
    );
    drawn = lines.length;
  });
}
