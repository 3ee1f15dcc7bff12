import {
  BINARY,
  BOOLEAN,
  DATE,
  FLOAT32,
  FLOAT64,
  NULL,
  STRING,
  type DataType,
  type TimeUnit,
  type TypeOf,
} from '@ballpark/core';
import { unsupported } from '../damage.js';
import type { FlatTable } from './flatbuffer.js';
import { TIME_UNITS, VIEW_BYTES, type Layout, type NamedLayout } from './layout.js';

function known<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error('a column has an impossible type');
  return value;
}

const among = <Bits extends number>(bits: number, allowed: readonly Bits[]): Bits =>
  known(allowed.find((each) => each === bits));

function flat(kind: Layout['kind'], type: DataType, width: number, bufferCount = 2): Layout {
  return { kind, type, width: known(width >= 0 ? width : undefined), bufferCount, children: [] };
}

function unreadable(obstacle: string, bufferCount: number, members: Members = []): Layout {
  const children = members.map(({ layout }) => layout);
  return { ...flat('unreadable', BINARY, 0, bufferCount), children, obstacle };
}

export function integerLayout(details: FlatTable | undefined): Layout {
  const bits = among(details?.integer(0, 32) ?? 32, [8, 16, 32, 64, 128]);
  const signed = details?.integer(1, 8) !== 0;
  if (bits === 128 && !signed) return unreadable('Uint128', 2);
  return flat('fixed', { kind: 'integer', bits, signed }, bits / 8);
}

function decimalLayout(details: FlatTable): Layout {
  const [precision, scale] = [details.integer(0, 32), details.integer(1, 32)];
  const width = among(details.integer(2, 32, 128), [32, 64, 128, 256]) / 8;
  if (scale < 0) return unreadable('Decimal with a negative scale', 2);
  const digits = Math.max(precision, scale);
  const type: DataType = { kind: 'decimal', precision: digits, scale };
  return flat('fixed', known(precision > 0 && digits <= 1000 ? type : undefined), width);
}

type Members = readonly NamedLayout[];

function listLayout(kind: 'list' | 'fixedList', width: number, members: Members): Layout {
  const { layout } = known(members.length === 1 ? members[0] : undefined);
  const own = flat(kind, { kind: 'list', item: layout.type }, width, kind === 'list' ? 2 : 1);
  return { ...own, children: [layout], obstacle: layout.obstacle };
}

function mapLayout(members: Members): Layout {
  const list = listLayout('list', 4, members);
  const { fields } = list.children[0].type as Partial<TypeOf<'struct'>>;
  const [key, value] = known(fields?.length === 2 ? fields : undefined);
  return { ...list, type: { kind: 'map', key: key.type, value: value.type } };
}

function structLayout(members: Members): Layout {
  const fields = members.map(({ name, layout }) => ({ name, type: layout.type }));
  const children = members.map(({ layout }) => layout);
  const obstacle = children.find((child) => child.obstacle)?.obstacle;
  return { ...flat('struct', { kind: 'struct', fields }, 0, 1), children, obstacle };
}

type LayoutOf = (details: FlatTable, members: Members, unionsHaveNulls: boolean) => Layout;

const unitOf = (details: FlatTable, fallback: number): TimeUnit =>
  known(TIME_UNITS[details.integer(0, 16, fallback)]);

/** By the number of the type in Arrow's `Schema.fbs`. */
const LAYOUTS: Readonly<Record<number, LayoutOf>> = {
  1: () => flat('null', NULL, 0, 0),
  2: integerLayout,
  3: (details) => {
    const width = known([2, 4, 8][details.integer(0, 16)]);
    return flat('fixed', width === 8 ? FLOAT64 : FLOAT32, width);
  },
  4: () => flat('bytes', BINARY, 4, 3),
  5: () => flat('bytes', STRING, 4, 3),
  6: () => flat('bits', BOOLEAN, 0),
  7: decimalLayout,
  8: (details) =>
    among(details.integer(0, 16, 1), [0, 1]) === 0
      ? flat('fixed', DATE, 4)
      : flat('fixed', { kind: 'timestamp', unit: 'ms' }, 8),
  9: (details) => {
    const bits = among(details.integer(1, 32, 32), [32, 64]);
    return flat('fixed', { kind: 'time', unit: unitOf(details, 1) }, bits / 8);
  },
  10: (details) => flat('fixed', { kind: 'timestamp', unit: unitOf(details, 0) }, 8),
  11: () => unreadable('Interval', 2),
  12: (_, members) => listLayout('list', 4, members),
  13: (_, members) => structLayout(members),
  14: (details, members, unionsHaveNulls) =>
    unreadable('Union', among(details.integer(0, 16), [0, 1]) + (unionsHaveNulls ? 2 : 1), members),
  15: (details) => flat('fixed', BINARY, details.integer(0, 32)),
  16: (details, members) => listLayout('fixedList', details.integer(0, 32), members),
  17: (_, members) => mapLayout(members),
  18: () => unreadable('Duration', 2),
  19: () => flat('bytes', BINARY, 8, 3),
  20: () => flat('bytes', STRING, 8, 3),
  21: (_, members) => listLayout('list', 8, members),
  22: (_, members) => unreadable('RunEndEncoded', 0, members),
  23: () => flat('views', BINARY, VIEW_BYTES),
  24: () => flat('views', STRING, VIEW_BYTES),
  25: (_, members) => unreadable('ListView', 3, members),
  26: (_, members) => unreadable('LargeListView', 3, members),
};

export function layoutFor(typeNumber: number): LayoutOf {
  // Without its number of buffers, those of the other columns cannot be found either.
  if (!(typeNumber in LAYOUTS)) throw unsupported(`The Arrow type number ${typeNumber}`);
  return LAYOUTS[typeNumber];
}
