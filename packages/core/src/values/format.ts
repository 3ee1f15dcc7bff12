import type { Scalar } from '../columns/column.js';
import {
  scaleOf,
  ticksPerDay,
  TICKS_PER_SECOND,
  type DataType,
  type TimeUnit,
} from '../types/data-type.js';
import { dayOfMonth, monthOf, yearOf } from './calendar.js';
import { floorDivide, type Whole } from './numbers.js';
import { decodeUtf8 } from './utf8.js';

/** A value that is neither null nor nested as text, with every digit, as SQL spells it. */
export function formatScalar(value: Scalar, type: DataType): string {
  switch (type.kind) {
    case 'boolean':
      return value ? 'true' : 'false';
    case 'float':
      return formatFloat(value as number, type.bits);
    case 'date':
      return formatDate(Number(value));
    case 'time':
      return formatTime(Number(value), type.unit);
    case 'timestamp': {
      const [ticks, perDay] = [BigInt(value as Whole), BigInt(ticksPerDay(type))];
      const days = floorDivide(ticks, perDay);
      return `${formatDate(Number(days))} ${formatTime(Number(ticks - days * perDay), type.unit)}`;
    }
    case 'string':
    case 'binary':
      return decodeUtf8(value as Uint8Array);
    default:
      return formatDecimal(BigInt(value as Whole), scaleOf(type));
  }
}

function pad(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function shortestFloat32(value: number): number {
  for (let digits = 1; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value || digits === 17) return candidate;
  }
}

function formatFloat(value: number, bits: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (value < 0 || Object.is(value, -0)) return `-${formatFloat(-value, bits)}`;
  if (value === Infinity) return 'inf';
  const shortest = bits === 32 ? shortestFloat32(value) : value;
  if (shortest !== 0 && (shortest < 1e-4 || shortest >= 1e16)) {
    return shortest.toExponential().replace(/([+-])(\d)$/, '$10$2');
  }
  return Number.isInteger(shortest) ? `${shortest}.0` : String(shortest);
}

function formatDate(days: number): string {
  const year = yearOf(days);
  const monthAndDay = `${pad(monthOf(days), 2)}-${pad(dayOfMonth(days), 2)}`;
  return year > 0 ? `${pad(year, 4)}-${monthAndDay}` : `${pad(1 - year, 4)}-${monthAndDay} (BC)`;
}

function formatTime(ticks: number, unit: TimeUnit): string {
  const perSecond = TICKS_PER_SECOND[unit];
  const seconds = Math.floor(ticks / perSecond);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => pad(Math.floor(part), 2))
    .join(':');
  const fraction = pad(ticks % perSecond, String(perSecond).length - 1).replace(/0+$/, '');
  return fraction ? `${clock}.${fraction}` : clock;
}
