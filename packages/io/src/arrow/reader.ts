import {
  columnOf,
  concat,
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
import { BodyReader } from './body-reader.js';
import { fetchSlice } from './fetch-slice.js';
import type { ArrowLocation, WantedColumn } from './location.js';
import { expectedSpans } from './slices.js';
import { readSlices } from './unread-batches.js';

async function fetchColumn(
  { name, type, stored }: WantedColumn,
  numRows: number,
  { file, place }: ArrowLocation,
  body: BodyReader,
): Promise<LazyColumn> {
  if (!stored) return LazyColumn.of(() => constantColumn(type, null, numRows));
  const fail = (error: unknown): never => {
    throw damageIn(file, `the column ${quote(name)} in ${place}`, error);
  };
  const { layout, slices } = stored;
  const decoders: (() => Column)[] = [];
  for (const slice of slices) decoders.push(await fetchSlice(body, layout, slice).catch(fail));
  const whole = LazyColumn.of(() => {
    try {
      return conformColumn(concat(decoders.map((decode) => decode())), layout.type, type);
    } catch (error) {
      return fail(error);
    }
  });
  return new LazyColumn((rows) =>
    rows?.length === 0 ? { column: columnOf(type, []) } : whole.view(rows),
  );
}

export const readArrowPartition: PartitionReader = (given, context) => {
  const location = given as ArrowLocation;
  const { file, place, rows } = location;
  return withFile(file, async (read) => {
    const slices =
      'columns' in rows
        ? rows
        : await readSlices(file, read, rows).catch((error: unknown) => {
            throw damageIn(file, place, error);
          });
    const { numRows } = slices;
    const spans = slices === rows ? location.spans : expectedSpans(slices);
    const body = new BodyReader(file, read, context, spans);
    body.announce(spans, false);
    const columns = new Map<string, LazyColumn>();
    const failures: unknown[] = [];
    for (const wanted of slices.columns) {
      const { name, type } = wanted;
      const key = JSON.stringify(['arrow', file.path, place, name, typeName(type)]);
      try {
        const column =
          context.fetched.get(key) ?? (await fetchColumn(wanted, numRows, location, body));
        context.fetched.set(key, column);
        columns.set(name, column);
      } catch (error) {
        // The remote bytes that the other columns lack can then be fetched in the same round.
        if (!file.remote?.missing?.length) throw error;
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
    return new Frame(numRows, columns);
  });
};
