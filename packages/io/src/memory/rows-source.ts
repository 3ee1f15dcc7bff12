import {
  checkOptionNames,
  columnOfValues,
  describeValue,
  findField,
  invalidArgument,
  isRecord,
  memberOf,
  messageOf,
  misfit,
  NULL,
  slice,
  type Column,
  type DataType,
  type NamedType,
  type Source,
  type SourceOptions,
} from '@ballpark/core';
import { declaredTypes, type DeclaredTypes } from '../declared-types.js';
import { widenedFor } from './infer-type.js';
import { memoryTable } from './memory-table.js';

export interface RowsOptions extends SourceOptions {
  /** Types for columns whose values do not show them, such as decimals and dates. */
  readonly types?: DeclaredTypes;
}

function inferFields(
  rows: readonly object[],
  declared: ReadonlyMap<string, DataType>,
): NamedType[] {
  const types = new Map<string, DataType>();
  for (const [index, row] of rows.entries()) {
    if (!isRecord(row))
      throw invalidArgument(`A row is an object, but index ${index} holds ${describeValue(row)}.`);
    for (const name of Object.keys(row)) {
      try {
        types.set(name, declared.get(name) ?? widenedFor(types.get(name) ?? NULL, row[name]));
      } catch (error) {
        throw misfit(name, index, messageOf(error));
      }
    }
  }
  if (rows.length > 0 && types.size + declared.size === 0)
    throw invalidArgument('The rows have no columns.');
  return [...new Map([...types, ...declared])].map(([name, type]) => ({ name, type }));
}

export function rowsSource(given: readonly object[], options: RowsOptions): Source {
  return {
    clusteredBy: options?.clusteredBy,
    open: async ({ partitionRows }) => {
      if (!Array.isArray(given))
        throw invalidArgument(`fromRows() takes an array, not ${describeValue(given)}.`);
      checkOptionNames('fromRows()', options, ['types', 'clusteredBy']);
      const rows = [...(given as readonly object[])];
      const fields = inferFields(rows, declaredTypes(options.types));
      // Converted whole when the scan starts, so that changing a row later cannot mix two states of it.
      const columns = new Map<string, Column>();
      const columnAt = (name: string, start: number, end: number): Column => {
        const column =
          columns.get(name) ??
          columnOfValues(
            findField(fields, name),
            rows.map((row) => memberOf(row, name)),
          );
        columns.set(name, column);
        return slice(column, start, end);
      };
      return memoryTable('an array', fields, [{ length: rows.length, columnAt }], partitionRows);
    },
  };
}
