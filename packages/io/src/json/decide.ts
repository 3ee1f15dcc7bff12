import {
  BOOLEAN,
  DATE,
  FLOAT64,
  INT128,
  INT64,
  NULL,
  quote,
  STRING,
  type DataType,
} from '@ballpark/core';
import type { Decision, TextSettings } from '../text/text-format.js';
import { combineAll, noEvidence, type Evidence } from './evidence.js';
import { isWithin, Kind } from './kinds.js';

/** Objects with more keys than this are maps if their values are all of one type, as in DuckDB. */
const MOST_LIKE_MEMBERS = 200;

/** The type of the values at one place in the rows, and the kinds that fit it. */
export interface Reading {
  readonly type: DataType;
  readonly kinds: number;
  /** Of a list's items or a map's values. */
  readonly inner?: Reading | undefined;
  /** In the order of the struct's fields. */
  readonly members?: readonly Reading[] | undefined;
}

const INSTANTS = Kind.Date | Kind.Timestamp;

/** Narrowest first. */
const SCALARS: readonly Reading[] = [
  { type: NULL, kinds: 0 },
  { type: BOOLEAN, kinds: Kind.Boolean },
  { type: INT64, kinds: Kind.Int64 | Kind.BeyondDouble },
  { type: INT128, kinds: Kind.Int64 | Kind.Int128 | Kind.BeyondDouble },
  { type: FLOAT64, kinds: Kind.Int64 | Kind.Int128 | Kind.Float },
  { type: DATE, kinds: Kind.Date | Kind.BeyondNanoseconds },
  { type: { kind: 'timestamp', unit: 'us' }, kinds: INSTANTS | Kind.BeyondNanoseconds },
  { type: { kind: 'timestamp', unit: 'ns' }, kinds: INSTANTS | Kind.Nanoseconds },
  { type: { kind: 'time', unit: 'us' }, kinds: Kind.Time },
  { type: STRING, kinds: Kind.Strings },
];

const FAMILIES = Object.entries({
  booleans: Kind.Boolean,
  numbers: Kind.Numbers,
  strings: Kind.Strings,
  lists: Kind.List,
  objects: Kind.Object,
});

/** Values that only text can hold, and the keys that lead to them. */
interface Mixture {
  readonly path: readonly string[];
  readonly kinds: number;
}

function mapOf(inner: Reading): Reading {
  return { type: { kind: 'map', key: STRING, value: inner.type }, kinds: Kind.Object, inner };
}

function objectReading(evidence: Evidence, path: readonly string[], mixtures: Mixture[]): Reading {
  if (!evidence.members) {
    const map = mapOf(readingOf(evidence.values ?? noEvidence(), path, mixtures));
    // Where every object has been empty, the first key makes it a struct.
    return evidence.values ? map : { ...map, inner: undefined };
  }
  if (evidence.members.size > MOST_LIKE_MEMBERS) {
    const unlike: Mixture[] = [];
    const inner = readingOf(combineAll(evidence.members.values()), path, unlike);
    if (unlike.length === 0) return mapOf(inner);
  }
  const entries = [...evidence.members];
  const members = entries.map(([name, member]) => readingOf(member, [...path, name], mixtures));
  const fields = entries.map(([name], i) => ({ name, type: members[i].type }));
  return { type: { kind: 'struct', fields }, kinds: Kind.Object, members };
}

function readingOf(evidence: Evidence, path: readonly string[], mixtures: Mixture[]): Reading {
  const { kinds } = evidence;
  if (kinds === Kind.Object) return objectReading(evidence, path, mixtures);
  if (kinds === Kind.List) {
    const inner = readingOf(evidence.items ?? noEvidence(), path, mixtures);
    return { type: { kind: 'list', item: inner.type }, kinds, inner };
  }
  const scalar = SCALARS.find((reading) => isWithin(kinds, reading.kinds));
  if (!scalar) mixtures.push({ path, kinds });
  return scalar ?? { type: STRING, kinds: Kind.All };
}

function warningAbout(column: string, [{ path, kinds }, ...others]: readonly Mixture[]): string {
  const families = FAMILIES.filter(([, family]) => kinds & family).map(([name]) => name);
  const what =
    families.length > 1
      ? `${families.slice(0, -1).join(', ')} and ${families.at(-1)}`
      : 'numbers that no one type holds exactly';
  const where = path.length > 0 ? ` under ${path.map(quote).join('.')}` : '';
  const rest =
    others.length > 0 ? ` So are the values under ${others.length} more of its keys.` : '';
  return `The column ${quote(column)} has ${what}${where}, which are read as text.${rest}`;
}

/** Such text sorts and compares unlike the numbers or dates that it looks like. */
function lookalikeWarnings(column: string, kinds: number): string[] {
  const seems = `The column ${quote(column)} is read as text, but seems to hold`;
  if (kinds === Kind.QuotedNumber)
    return [`${seems} numbers in quotes. Set its type in \`types\`.`];
  if (!(kinds & Kind.OtherDate) || kinds & (Kind.Text | Kind.QuotedNumber)) return [];
  return [`${seems} dates in a spelling that is not detected. SQL's strptime reads them.`];
}

export function decide(
  name: string,
  evidence: Evidence,
  settings: TextSettings,
): Decision<Reading> {
  const declared = settings.types.get(name);
  if (declared) return { type: declared, reading: { type: declared, kinds: Kind.All } };
  const mixtures: Mixture[] = [];
  const reading = readingOf(evidence, [], mixtures);
  const warnings =
    mixtures.length > 0 ? [warningAbout(name, mixtures)] : lookalikeWarnings(name, evidence.kinds);
  return { type: reading.type, reading, warnings };
}
