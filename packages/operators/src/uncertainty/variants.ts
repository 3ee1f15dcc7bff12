import {
  Frame,
  isNumber,
  LazyColumn,
  numberColumn,
  repeated,
  type Column,
  type DataType,
  type NamedType,
  type Variant,
} from '@ballpark/core';
import { REPLICATES } from '@ballpark/inference';

export const INFERRED: Variant = { kind: 'inferred', copies: 1 };
export const SEEN: Variant = { kind: 'seen', copies: 1 };
export const ALL_REPLICATES: Variant = { kind: 'replicates', copies: REPLICATES };

/** Values of an estimated number. NaN stands for a replicate that cannot be told, and spreads. */
export function estimateColumn(values: Float64Array, type: DataType): Column {
  return numberColumn(values, undefined, type.kind !== 'float');
}

export function withColumns(
  frame: Frame,
  replacements: readonly (readonly [string, () => Column])[],
): Frame {
  const lazy = replacements.map(([name, make]) => [name, LazyColumn.of(make)] as const);
  return new Frame(frame.length, new Map([...frame.columns, ...lazy]));
}

/** Marks some estimates as being of unknown error, so that nothing made from them gets an interval. */
export function withUnknownError(frame: Frame, estimates: readonly NamedType[]): Frame {
  return new Frame(frame.length, frame.columns, ({ kind, copies }, rows) => {
    const same = frame.take(repeated(rows, copies));
    const unknown = (type: DataType): Column =>
      estimateColumn(new Float64Array(same.length).fill(NaN), type);
    const numbers = kind === 'replicates' ? estimates.filter(({ type }) => isNumber(type)) : [];
    return withColumns(
      same,
      numbers.map(({ name, type }) => [name, () => unknown(type)]),
    );
  });
}
