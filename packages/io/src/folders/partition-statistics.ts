import { formatScalar, quote, scalarAt, type ColumnStatistics, type Scalar } from '@ballpark/core';
import { boundsAt, boundsOfConstant, statisticsFrom } from '../bounds.js';
import type { FileTable } from '../file-source.js';
import type { PartitionColumn } from './partition-columns.js';
import { exactValue } from './value-types.js';

export function statisticsOfFolders(table: FileTable, column: PartitionColumn): ColumnStatistics {
  const stored = column.stored && table.statistics(column.name);
  const bounds = table.partitions.map(({ file }, i) => {
    const value = column.valueIn(file.name);
    return value === undefined ? boundsAt(stored, i) : boundsOfConstant(value);
  });
  return statisticsFrom(column.type, bounds);
}

/** A warning, if statistics show that a folder's value hides others that its file stores. */
export function hiddenValuesIn(table: FileTable, column: PartitionColumn): string[] {
  const { name, stored } = column;
  const statistics = stored && table.statistics(name);
  if (!statistics) return [];
  const spelt = (value: Scalar | undefined): string | undefined =>
    value === null || value === undefined ? undefined : formatScalar(value, stored.type);
  const hiding = table.partitions.find(({ file }, i) => {
    const text = column.textIn(file.name);
    const ends = [statistics.min, statistics.max].map((end) => spelt(scalarAt(end, i)));
    if (text === undefined || ends.includes(undefined)) return false;
    return ends.some((end) => end !== spelt(exactValue(text, stored.type)));
  });
  if (!hiding) return [];
  return [
    `${quote(hiding.file.name)} stores other values of ${quote(name)} than its folder's, which is ` +
      'read in their place. Set `hivePartitioning` to false to read the stored ones.',
  ];
}
