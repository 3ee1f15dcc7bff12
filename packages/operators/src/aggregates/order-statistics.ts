import {
  checkOptionNames,
  checkWholeNumber,
  columnOf,
  concat,
  describeValue,
  FLOAT64,
  INT32,
  invalidArgument,
  isInstant,
  isNumber,
  scalarsOf,
  take,
  toWhole,
  type Bound,
  type Column,
  type DataType,
  type Scalar,
  type Whole,
} from '@ballpark/core';
import { coerce, expectOrderable, typeMismatch } from '../binding/coerce.js';
import { sortRows } from '../kernels/sort-rows.js';
import {
  doubles,
  type AggregateCall,
  type AggregateFunction,
  type ByGroup,
  type ErrorTraits,
} from './aggregate-function.js';

interface QuantileSettings {
  readonly fraction: number;
  readonly interpolate: boolean;
  /** The fraction as it was given, if it counts from the greatest value. */
  readonly fromTop?: number;
}

// Several quantiles, and all replicates of one, share their values and so their order.
const orders = new WeakMap<Column, Int32Array>();

/** Each group's values in rising order, which can be asked for the value at a place. */
class SortedGroups {
  readonly sizes: Float64Array;
  readonly #order: Int32Array;
  readonly #owners: ArrayLike<number>;
  readonly #counts: ArrayLike<number>;
  readonly #values: Column;

  constructor(
    [owners, values, counts]: readonly Column[],
    length: number,
    private readonly type: DataType,
  ) {
    const rising = { descending: false, nullsFirst: false };
    const keys = [
      { column: owners, type: INT32, ...rising },
      { column: values, type, ...rising },
    ];
    this.#order = orders.get(values) ?? sortRows(keys, owners.length);
    orders.set(values, this.#order);
    [this.#owners, this.#counts, this.#values] = [doubles(owners), doubles(counts), values];
    this.sizes = new Float64Array(length);
    for (let i = 0; i < owners.length; i++) this.sizes[this.#owners[i]] += this.#counts[i];
  }

  /** Places count from 0. A group that has no such place gives null. */
  valuesAt(placeIn: (size: number) => number): Column {
    const rows = new Int32Array(this.sizes.length).fill(this.#values.length);
    let [group, ahead] = [-1, 0];
    for (const row of this.#order) {
      if (this.#owners[row] !== group) ahead = placeIn(this.sizes[(group = this.#owners[row])]);
      if (ahead >= 0 && ahead < this.#counts[row]) rows[group] = row;
      ahead -= this.#counts[row];
    }
    return take(concat([this.#values, columnOf(this.type, [null])]), rows);
  }
}

function between(low: Scalar, high: Scalar, share: number, type: DataType): Scalar {
  if (low === null || low === high || share === 0) return low;
  if (type.kind === 'float') {
    const [from, to] = [low as number, high as number];
    // DuckDB rounds the gap between two 32-bit floats, which can change the last bit.
    const gap = Math.fround(to - from);
    const value =
      type.bits === 32 && Number.isFinite(gap)
        ? from + gap * share
        : from * (1 - share) + to * share;
    return type.bits === 32 ? Math.fround(value) : value;
  }
  const step = Number(BigInt(high as Whole) - BigInt(low as Whole)) * share;
  return toWhole(
    BigInt(low as Whole) + BigInt(type.kind === 'decimal' ? Math.floor(step) : Math.round(step)),
  );
}

// A product such as 0.55 * 100 is a hair too large, and would skip a value.
const A_HAIR_LESS = 1 - 2 * Number.EPSILON;

function inferQuantile(
  groups: SortedGroups,
  { fraction, interpolate, fromTop }: QuantileSettings,
  type: DataType,
): Column {
  const rankAt = (share: number, size: number): number =>
    Math.max(1, Math.ceil(share * size * A_HAIR_LESS));
  if (fromTop !== undefined) return groups.valuesAt((size) => size - rankAt(fromTop, size));
  if (!interpolate) return groups.valuesAt((size) => rankAt(fraction, size) - 1);
  const placeIn = (size: number): number => Math.max(0, size - 1) * fraction;
  const [lows, highs] = [Math.floor, Math.ceil].map((round) =>
    scalarsOf(groups.valuesAt((size) => round(placeIn(size)))),
  );
  return columnOf(
    type,
    lows.map((low, i) => between(low, highs[i], placeIn(groups.sizes[i]) % 1, type)),
  );
}

function canInterpolate({ type }: Bound): boolean {
  return isNumber(type) || isInstant(type) || type.kind === 'time';
}

function bindQuantile(name: string, arg: Bound, settings: QuantileSettings): AggregateCall {
  let value = expectOrderable(`${name}()`, arg);
  if (settings.interpolate) {
    if (!canInterpolate(value) && value.type.kind !== 'null')
      throw typeMismatch('Interpolation', 'a number or an instant', value);
    if (value.type.kind === 'integer') value = coerce(value, FLOAT64);
    if (value.type.kind === 'date') value = coerce(value, { kind: 'timestamp', unit: 'ms' });
  }
  return { name, args: [value], type: value.type, settings };
}

/** Half the distance between the quantiles at `offsetFor(size)` on either side. */
function halfWidth(
  state: readonly Column[],
  length: number,
  call: AggregateCall,
  offsetFor: (size: number) => number,
): ByGroup {
  const groups = new SortedGroups(state, length, call.type);
  const { fraction } = call.settings as QuantileSettings;
  const at = (side: number): ArrayLike<number> =>
    doubles(
      groups.valuesAt((size) =>
        Math.round((size - 1) * Math.min(1, Math.max(0, fraction + side * offsetFor(size)))),
      ),
    );
  const [lows, highs] = [at(-1), at(1)];
  return (group) => (highs[group] - lows[group]) / 2;
}

/** The least gap between two different values of any group. */
function leastGap([, values]: readonly Column[]): number {
  const sorted = Float64Array.from(doubles(values)).sort();
  return sorted.reduce(
    (least, value, i) => (value > sorted[i - 1] ? Math.min(least, value - sorted[i - 1]) : least),
    Infinity,
  );
}

const MOST_CHANCE_OF_UNSEEN_TAIL = 0.05;

const quantile: AggregateFunction = {
  errors: {
    by: 'weights',
    extremeLimit: ({ settings }) => {
      const { fraction } = settings as QuantileSettings;
      return fraction === 0 ? 'at most seen' : fraction === 1 ? 'at least seen' : undefined;
    },
    isOutOfReach: ([ownerColumn, , countColumn], { length, scale }, { settings }) => {
      const { fraction } = settings as QuantileSettings;
      const [owners, counts] = [doubles(ownerColumn), doubles(countColumn)];
      const sizes = new Float64Array(length);
      for (let i = 0; i < owners.length; i++) sizes[owners[i]] += counts[i];
      return (group) => {
        const tailRows = Math.max(1, Math.min(fraction, 1 - fraction) * sizes[group] * scale);
        return (1 - 1 / scale) ** tailRows > MOST_CHANCE_OF_UNSEEN_TAIL;
      };
    },
    resolution: (state) => {
      let gap: number | undefined;
      return () => (gap ??= leastGap(state)) / 4;
    },
    noise: (state, { length }, call) => {
      const { fraction } = call.settings as QuantileSettings;
      return halfWidth(state, length, call, (size) =>
        Math.sqrt((fraction * (1 - fraction)) / size),
      );
    },
  },
  bind: (name, [arg], settings) => {
    checkOptionNames('quantile()', settings, ['fraction', 'interpolate']);
    const { fraction, interpolate } = settings as QuantileSettings;
    if (!(typeof fraction === 'number' && fraction >= 0 && fraction <= 1)) {
      throw invalidArgument(
        `quantile() needs a fraction from 0 to 1, not ${describeValue(fraction)}.`,
      );
    }
    return bindQuantile(name, arg, { fraction, interpolate: Boolean(interpolate) });
  },
  needs: ({ args }) => [{ kind: 'frequencies', args }],
  infer: (state, { length }, { settings, type }) =>
    inferQuantile(new SortedGroups(state, length, type), settings as QuantileSettings, type),
};

function extremeErrors(isFromTop: boolean): ErrorTraits {
  return {
    by: 'halves',
    drifts: true,
    isOneSided: true,
    limit: isFromTop ? 'at least seen' : 'at most seen',
  };
}

function kth(isFromTop: boolean): AggregateFunction {
  return {
    errors: extremeErrors(isFromTop),
    bind: (name, [arg], k) => {
      checkWholeNumber(`The k of ${name}()`, k, 1);
      return { name, args: [expectOrderable(`${name}()`, arg)], type: arg.type, settings: k };
    },
    needs: ({ args, settings }) => [
      { kind: 'unweightedFrequencies', args, settings: { most: settings, isFromTop } },
    ],
    infer: (state, { length }, { settings, type }) => {
      const k = settings as number;
      return new SortedGroups(state, length, type).valuesAt((size) =>
        isFromTop ? size - k : k - 1,
      );
    },
  };
}

function extreme(kind: 'least' | 'greatest'): AggregateFunction {
  return {
    errors: extremeErrors(kind === 'greatest'),
    bind: (name, [arg]) => ({ name, args: [expectOrderable(`${name}()`, arg)], type: arg.type }),
    needs: ({ args }) => [{ kind, args }],
    infer: ([best]) => best,
  };
}

export const orderStatistics: Readonly<Record<string, AggregateFunction>> = {
  min: extreme('least'),
  max: extreme('greatest'),
  quantile,
  median: {
    ...quantile,
    bind: (name, [arg]) =>
      bindQuantile(name, arg, { fraction: 0.5, interpolate: canInterpolate(arg) }),
  },
  /** The first value, in falling order, at or beyond a fraction of the rows. */
  quantileFromTop: {
    ...quantile,
    bind: (name, [arg], settings) => {
      const fromTop = settings as number;
      return bindQuantile(name, arg, { fraction: 1 - fromTop, interpolate: false, fromTop });
    },
  },
  kthSmallest: kth(false),
  kthLargest: kth(true),
};
