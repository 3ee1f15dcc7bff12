import { BallparkError } from '../errors.js';
import { quote, suggest } from '../wording.js';
import type { DataType, NamedType } from './data-type.js';

/** One column of an edf. */
export interface Field {
  readonly name: string;
  readonly type: DataType;
  /** A constant is exact from the moment that its row appears; an estimate converges. */
  readonly role: 'constant' | 'estimate';
}

export type Schema = readonly Field[];

const MOST_NAMES_LISTED = 20;

export function findField<Named extends NamedType>(fields: readonly Named[], name: string): Named {
  const field = fields.find((candidate) => candidate.name === name);
  if (field) return field;
  const names = fields.map((candidate) => candidate.name);
  const listed = names.slice(0, MOST_NAMES_LISTED).map(quote).join(', ');
  const more = names.length - MOST_NAMES_LISTED;
  const error = new BallparkError(
    'UNKNOWN_COLUMN',
    `Unknown column ${quote(name)}.${suggest(name, names)} ` +
      `The columns are ${listed}${more > 0 ? ` and ${more} more` : ''}.`,
  );
  throw forLackOf(name, error);
}

const lackingColumns = new WeakMap<BallparkError, string>();

/** Notes which column an error is about, since a stream without events may yet have it. */
export function forLackOf(column: string | undefined, error: BallparkError): BallparkError {
  if (column !== undefined) lackingColumns.set(error, column);
  return error;
}

export function lackingColumnOf(error: BallparkError): string | undefined {
  return lackingColumns.get(error);
}

export function firstRepeated(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}
