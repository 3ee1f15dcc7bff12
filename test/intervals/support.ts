import {
  fromRows,
  inlineScheduler,
  withOptions,
  type Edf,
  type RunOptions,
  type State,
} from 'ballpark';

export type Bounds = [low: number, high: number];

export interface Order {
  id: number;
  day: number;
  shop: number;
  customer: number;
  price: number;
  cost: number;
}

export const DAYS = 40;
export const ORDERS_PER_DAY = 25;

/** Uniform numbers from 0 to 1, by Mulberry32. */
export function seededRandom(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const random = seededRandom(7);

/** Sorted by day. Each day has its own prices, costs and mix of shops, so rows are not independent. */
export const ORDERS: Order[] = Array.from({ length: DAYS }, (_, day) => {
  const [level, mix] = [random() + random(), random()];
  return Array.from({ length: ORDERS_PER_DAY }, (_, i) => ({
    id: day * ORDERS_PER_DAY + i,
    day,
    shop: Math.floor(random() ** (0.7 + mix) * 4),
    customer: Math.floor(random() * 150),
    price: 10 + 10 * level + 10 * random(),
    cost: 5 + 5 * mix + random(),
  }));
}).flat();

export const SHOPS = fromRows([0, 1, 2, 3].map((shop) => ({ shop, rate: 1 + shop })));

/** A partition for each day, and a state for each partition. */
export function daily<Row extends object>(
  rows: readonly Row[],
  options: RunOptions = {},
): Edf<Row> {
  return fromRows(rows).pipe(
    withOptions({ scheduler: inlineScheduler, partitionRows: ORDERS_PER_DAY, pace: 0, ...options }),
  );
}

export function orders(options: RunOptions = {}): Edf<Order> {
  return daily(ORDERS, options);
}

export function stateAt<Row>(states: readonly State<Row>[], progress: number): State<Row> {
  return states.find((state) => (state.progress ?? 0) >= progress - 1e-9) as State<Row>;
}

export function valueOf(state: State<object>, name: string, row = 0): number {
  return Number((state.rows()[row] as Record<string, unknown>)[name]);
}

/** Throws where there is no interval. */
export function boundsOf(state: State<object>, name: string, row = 0): Bounds {
  const bounds = (state.intervals()[row] as Record<string, Bounds | null>)[name];
  if (!bounds) throw new Error(`${name} has no interval at ${state.progress}.`);
  return bounds;
}

export function holds([low, high]: Bounds, value: number): boolean {
  return low <= value && value <= high;
}
