import type { State } from 'ballpark';

/** One value of a state, and where its final value probably lies. */
export interface Cell {
  readonly value: unknown;
  readonly isExact: boolean;
  readonly isWhole: boolean;
  /** The 95% interval. A side that nothing is known of is infinite. */
  readonly low: number;
  readonly high: number;
}

export interface Shown {
  readonly text: string;
  readonly margin?: string;
}

/** The rows of a state. They are maps, since a column can have any name, even `__proto__`. */
export function cellsOf(state: State): Map<string, Cell>[] {
  const intervals = state.intervals();
  return state.rows().map((row, i) => {
    const bounds = new Map(Object.entries(intervals[i]));
    return new Map(
      state.schema.map(({ name, role, type }) => {
        const [low, high] = bounds.get(name) ?? [-Infinity, Infinity];
        const isExact = state.isFinal || role === 'constant' || low === high;
        return [name, { value: row[name], isExact, isWhole: type.kind === 'integer', low, high }];
      }),
    );
  });
}

/** The power of ten of a number's first digit. */
const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value) || 1));

/** Writes a multiple of 10^place with its digits down to that place. */
function digits(value: number, place: number): string {
  if (value === 0) return (0).toFixed(Math.min(20, Math.max(0, -place)));
  const count = Math.min(15, Math.max(1, magnitude(value) - place + 1));
  const isExtreme = magnitude(value) >= 15 || magnitude(value) < -6;
  return value.toLocaleString('en-US', {
    notation: isExtreme
      ? 'scientific'
      : place >= 3 && magnitude(value) >= 4
        ? 'compact'
        : 'standard',
    minimumSignificantDigits: count,
    maximumSignificantDigits: count,
  });
}

function exactText(value: unknown): string {
  if (value instanceof Date) return value.toJSON()?.replace(/T00:00:00\.000Z$/, '') ?? 'no date';
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  if (typeof value !== 'object') return String(value);
  return JSON.stringify(value, (_key, item) => (typeof item === 'bigint' ? String(item) : item));
}

/** Writes an estimate with only the digits that its interval supports, and an exact value in full. */
export function show(cell: Cell, format?: Intl.NumberFormat): Shown {
  const { value, isExact, isWhole, low, high } = cell;
  const number = typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;
  const text = format && typeof value === 'number' ? format.format(value) : exactText(value);
  if (isExact) return { text };
  if (!Number.isFinite(number)) return { text, margin: 'so far' };
  if (low === number && high === Infinity) return { text, margin: 'or more' };
  if (high === number && low === -Infinity) return { text, margin: 'or less' };

  // The margin keeps one digit, or two if it starts with 1 or 2. With no margin, the value keeps two.
  const widest = Math.max(high - number, number - low);
  const isBounded = Number.isFinite(widest);
  const supported = isBounded ? magnitude(widest / 3) : magnitude(number) - 1;
  const place = isWhole ? Math.max(0, supported) : supported;
  const step = 10 ** place;
  const rounded = Math.round(number / step) * step;
  // Measured from the rounded value, so that what is shown holds the whole interval.
  const margin = Math.ceil(Math.max(high - rounded, rounded - low) / step) * step;
  return {
    text: `≈ ${digits(rounded, place)}`,
    margin: `± ${isBounded ? digits(margin, place) : '?'}`,
  };
}
