import {
  columnOf,
  constantColumn,
  Frame,
  LazyColumn,
  quote,
  typeName,
  type Column,
  type PartitionReader,
} from '@ballpark/core';
import { withFile } from '../bytes/with-file.js';
import { conformColumn } from '../conform-column.js';
import { damageIn } from '../damage.js';
import { withChunksAtHand } from './fetch-ahead.js';
import { fetchFlatColumn, type Fetching } from './flat-column.js';
import type { ParquetLocation, WantedColumn } from './location.js';
import { fetchNestedColumn } from './nested-column.js';
import { isFlat } from './schema.js';

async function fetchColumn(
  { name, type, stored }: WantedColumn,
  fetching: Fetching,
): Promise<LazyColumn> {
  const { file, groupIndex, start, end } = fetching.location;
  if (!stored) return LazyColumn.of(() => constantColumn(type, null, end - start));
  const fail = (error: unknown): never => {
    throw damageIn(file, `the column ${quote(name)} in row group ${groupIndex + 1}`, error);
  };
  const fetched = await (isFlat(stored.node) ? fetchFlatColumn : fetchNestedColumn)(
    stored,
    fetching,
  ).catch(fail);
  const conform = (column: Column): Column => conformColumn(column, stored.type, type);
  const whole = LazyColumn.of(() => conform(fetched.whole()));
  return new LazyColumn((rows) => {
    if (rows?.length === 0) return { column: columnOf(type, []) };
    try {
      const picked = rows && fetched.pick?.(rows);
      return picked ? { ...picked, column: conform(picked.column) } : whole.view(rows);
    } catch (error) {
      return fail(error);
    }
  });
}

export const readParquetPartition: PartitionReader = async (given, context) => {
  const location = await withChunksAtHand(given as ParquetLocation);
  const { file, groupIndex, start, end } = location;
  return withFile(file, async (read) => {
    const columns = new Map<string, LazyColumn>();
    for (const wanted of location.columns) {
      const key = JSON.stringify([
        file.path,
        groupIndex,
        start,
        end,
        wanted.name,
        typeName(wanted.type),
      ]);
      const column =
        context.fetched.get(key) ?? (await fetchColumn(wanted, { ...context, location, read }));
      context.fetched.set(key, column);
      columns.set(wanted.name, column);
    }
    return new Frame(end - start, columns);
  });
};
