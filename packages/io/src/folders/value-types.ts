import {
  DATE,
  INT64,
  isExactNumber,
  parseDecimal,
  parseScalar,
  scaleOf,
  STRING,
  type DataType,
  type Scalar,
} from '@ballpark/core';

// As in DuckDB, a leading zero makes text: nothing tells the month 01 from the id 00731.
const SPELLINGS: readonly (readonly [RegExp, DataType])[] = [
  [/^-?(0|[1-9]\d*)$/, INT64],
  [/^\d{4}-\d\d?-\d\d?$/, DATE],
  [
    /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{1,6}0*)?)?(Z|[+-]\d\d(:?\d\d)?)?$/,
    { kind: 'timestamp', unit: 'us' },
  ],
];

/** The text as a value of the type, unless it is none or would have to be rounded. */
export function exactValue(text: string | null, type: DataType): Scalar | undefined {
  if (text === null) return null;
  const isRounded = isExactNumber(type)
    ? (parseDecimal(text.replace(/\.0*$/, ''))?.scale ?? 0) > scaleOf(type)
    : type.kind === 'date' && /[T ][\d:.]*[1-9]/.test(text);
  return isRounded ? undefined : parseScalar(text, type);
}

/** The type of a column whose values are folder names. That of the files' own column comes first. */
export function typeOfValues(texts: readonly string[], stored: DataType | undefined): DataType {
  const holdsAll = (type: DataType): boolean =>
    texts.every((text) => exactValue(text, type) !== undefined);
  if (stored && stored.kind !== 'null' && holdsAll(stored)) return stored;
  const spelt = SPELLINGS.find(
    ([spelling, type]) => texts.every((text) => spelling.test(text)) && holdsAll(type),
  );
  return spelt && texts.length > 0 ? spelt[1] : STRING;
}
