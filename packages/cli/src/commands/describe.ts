import { columnOf, counted, encodeUtf8, INT64, STRING, typeName } from '@ballpark/core';
import type { Column, Table } from '@ballpark/core';
import type { ColumnarRows } from '@ballpark/io';
import { UsageError } from '../arguments/usage-error.js';
import { fileSource } from '../input/open-file.js';
import { DATA_FORMATS } from '../output/formats.js';
import { tellWarnings } from '../process/messages.js';
import { writeText } from '../process/output.js';
import { exactCellRows } from '../table/cells.js';
import { wholeTable } from '../table/whole-table.js';
import { stylesFor } from '../terminal/styles.js';
import type { Command } from './command.js';

const NAME_AND_TYPE = [
  { name: 'name', type: STRING },
  { name: 'type', type: STRING },
];

/** A row for each column. Each has the row count, since CSV has no other place for it. */
function schemaRows({ fields }: Table, numRows: number): ColumnarRows {
  const textColumn = (texts: string[]): Column => columnOf(STRING, texts.map(encodeUtf8));
  const columns = new Map([
    ['name', textColumn(fields.map(({ name }) => name))],
    ['type', textColumn(fields.map(({ type }) => typeName(type)))],
    ['rows', columnOf(INT64, new Array<number>(fields.length).fill(numRows))],
  ]);
  return {
    fields: [...NAME_AND_TYPE, { name: 'rows', type: INT64 }],
    batches: [{ length: fields.length, columns }],
  };
}

/** A name from `--table` matches as it does in SQL: in any case, where that is unambiguous. */
function pathOf(operand: string, tables: ReadonlyMap<string, string>): string {
  const alike = [...tables.keys()].filter((name) => name.toLowerCase() === operand.toLowerCase());
  return tables.get(alike.length === 1 ? alike[0] : operand) ?? operand;
}

/** `ballpark describe FILE`: the schema and the row count. Text is read whole for them. */
export const describe: Command = async (operands, settings) => {
  if (operands.length !== 1) {
    throw new UsageError('describe takes one file, folder or quoted glob.');
  }
  if (settings.printsStates || settings.explains || settings.output) {
    throw new UsageError('--states, --explain and --output are for a query, not for describe.');
  }
  const source = fileSource(pathOf(operands[0], settings.tables), settings.reading);
  const { signal } = new AbortController();
  const table = await source.open({ partitionRows: undefined, signal, isThorough: true });
  await tellWarnings([
    ...table.warnings,
    ...table.fields.flatMap(({ name }) => table.warningsAbout?.(name) ?? []),
  ]);

  const { stdout } = process;
  const { format, keepsFormulas } = settings;
  const numRows = table.partitions.reduce((sum, partition) => sum + partition.numRows, 0);
  const rows = schemaRows(table, numRows);
  if (format !== 'table') {
    const options = { keepsFormulas, escapesControls: stdout.isTTY };
    return writeText(stdout, DATA_FORMATS[format](rows, options));
  }
  const styles = stylesFor(stdout);
  const lines = await wholeTable(NAME_AND_TYPE, () => exactCellRows(rows), styles);
  const summary = `${counted(table.fields.length, 'column')}, ${counted(numRows, 'row')}`;
  await writeText(stdout, [...lines, `${styles.dim(summary)}\n`]);
};
