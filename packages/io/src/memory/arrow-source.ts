import type { Table } from 'apache-arrow';
import {
  checkOptionNames,
  describeValue,
  firstRepeated,
  invalidArgument,
  quote,
  type Source,
  type SourceOptions,
} from '@ballpark/core';
import { toColumn } from './arrow-columns.js';
import { fieldOf } from './arrow-types.js';
import { memoryTable, type Block } from './memory-table.js';

export function arrowSource(table: Table, options: SourceOptions): Source {
  return {
    clusteredBy: options?.clusteredBy,
    open: async ({ partitionRows }) => {
      checkOptionNames('fromArrow()', options, ['clusteredBy']);
      if (!Array.isArray(table?.batches) || !Array.isArray(table.schema?.fields)) {
        throw invalidArgument(`fromArrow() takes an Arrow Table, not ${describeValue(table)}.`);
      }
      const fields = table.schema.fields.map(fieldOf);
      const names = fields.map(({ name }) => name);
      const repeated = firstRepeated(names);
      if (repeated !== undefined)
        throw invalidArgument(`The table has two columns called ${quote(repeated)}.`);
      const blocks = table.batches.map(({ numRows, data }): Block => ({
        length: numRows,
        columnAt: (name, start, end) => {
          const index = names.indexOf(name);
          return toColumn(data.children[index].slice(start, end - start), fields[index].type);
        },
      }));
      return memoryTable('an Arrow table', fields, blocks, partitionRows);
    },
  };
}
