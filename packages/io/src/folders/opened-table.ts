import { invalidArgument, quote } from '@ballpark/core';
import { labelOf, type FileTable } from '../file-source.js';
import { mergeFields } from '../merge-fields.js';
import { firstSpellings } from '../column-names.js';
import { fieldsOf, type OpenFile, type Sizing, type TypedFormat } from './open-files.js';

// Each takes memory before any is read, and a few compressed bytes may claim billions of rows.
const MOST_PARTITIONS = 2 ** 18;

function checkSizing({ partitionRows, totalRows }: Sizing, label: string): void {
  if (partitionRows === undefined || totalRows / partitionRows <= MOST_PARTITIONS) return;
  throw invalidArgument(
    `The ${totalRows} rows of ${label} would make over ${MOST_PARTITIONS} partitions. ` +
      `Set partitionRows to ${Math.ceil(totalRows / MOST_PARTITIONS)} or more.`,
  );
}

function speltAlike(files: readonly OpenFile[]): readonly OpenFile[] {
  const spellings = firstSpellings(files.map(({ columns }) => [...columns.keys()]));
  if (spellings.size === 0) return files;
  return files.map((open) => ({
    ...open,
    columns: new Map(
      [...open.columns].map(([name, column]) => [spellings.get(name) ?? name, column]),
    ),
    warnings: [
      ...open.warnings,
      ...[...spellings]
        .filter(([name]) => open.columns.has(name))
        .map(
          ([name, first]) => `The column ${quote(name)} of some files is read as ${quote(first)}.`,
        ),
    ],
  }));
}

/** The table of files whose metadata has been read. */
export function openedTable(
  format: TypedFormat,
  opened: readonly OpenFile[],
  sizing: Sizing,
  label = labelOf(opened.map(({ file }) => file)),
): FileTable {
  checkSizing(sizing, label);
  const files = speltAlike(opened);
  const { fields, warnings } = mergeFields(
    files.map((open) => ({ name: open.file.name, fields: fieldsOf(open) })),
  );
  return {
    label,
    fields,
    warnings: [...new Set(files.flatMap((open) => open.warnings)), ...warnings],
    ...format.partsOf(files, fields, sizing),
  };
}
