import {
  constantColumn,
  Frame,
  LazyColumn,
  type NamedType,
  type PartitionLocation,
  type Scalar,
} from '@ballpark/core';

export interface Constant extends NamedType {
  readonly value: Scalar;
}

/** A location of any format, with columns that are not in its file. */
export interface LocationWithConstants extends PartitionLocation {
  readonly constants?: readonly Constant[];
}

export function withConstants(frame: Frame, { constants }: LocationWithConstants): Frame {
  if (!constants) return frame;
  const columns = new Map(frame.columns);
  for (const { name, type, value } of constants)
    columns.set(
      name,
      LazyColumn.of(() => constantColumn(type, value, frame.length)),
    );
  return new Frame(frame.length, columns);
}
