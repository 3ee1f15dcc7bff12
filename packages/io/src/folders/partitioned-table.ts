import { mapLocations, perNode } from '@ballpark/core';
import type { FileRef } from '../bytes/byte-source.js';
import type { FilePartition, FileTable } from '../file-source.js';
import type { Constant, LocationWithConstants } from './constant-columns.js';
import { folderValuesOf, type FolderValues } from './folder-names.js';
import { partitionColumnsOf, type PartitionColumn } from './partition-columns.js';
import { hiddenValuesIn, statisticsOfFolders } from './partition-statistics.js';

/** What a file's path says, and what was noticed while it was looked for. */
interface Findings {
  readonly folders: ReadonlyMap<string, FolderValues>;
  readonly warnings: readonly string[];
}

type Columns = ReadonlyMap<string, PartitionColumn>;

function withFolderValues(partition: FilePartition, columns: Columns): FilePartition {
  return mapLocations(partition, (locate) => (names): LocationWithConstants => {
    const [stored, constants]: [string[], Constant[]] = [[], []];
    for (const name of names) {
      const column = columns.get(name);
      const value = column?.valueIn(partition.file.name);
      if (column && value !== undefined) constants.push({ name, type: column.type, value });
      else stored.push(name);
    }
    return constants.length > 0 ? { ...locate(stored), constants } : locate(stored);
  });
}

function extended(table: FileTable, findings: Findings): FileTable {
  const list = partitionColumnsOf(findings.folders, table.fields);
  if (list.length === 0 && findings.warnings.length === 0) return table;
  const columns: Columns = new Map(list.map((column) => [column.name, column]));
  const statisticsOf = perNode((column: PartitionColumn) => statisticsOfFolders(table, column));
  const warningsOf = perNode((column: PartitionColumn) => hiddenValuesIn(table, column));
  const { guesses } = table;
  return {
    ...table,
    fields: [
      ...table.fields.map((field) => columns.get(field.name) ?? field),
      ...list.filter(({ stored }) => !stored),
    ].map(({ name, type }) => ({ name, type })),
    partitions: table.partitions.map((partition) => withFolderValues(partition, columns)),
    get warnings() {
      return [...findings.warnings, ...list.flatMap(({ warnings }) => warnings), ...table.warnings];
    },
    warningsAbout: (name) => {
      const column = columns.get(name);
      return column ? warningsOf(column) : (table.warningsAbout?.(name) ?? []);
    },
    statistics: (name) => {
      const column = columns.get(name);
      return column ? statisticsOf(column) : table.statistics(name);
    },
    distinctValues: (name) => {
      const column = columns.get(name);
      if (!column) return table.distinctValues?.(name);
      const texts = new Set(table.partitions.map(({ file }) => column.textIn(file.name)));
      return texts.has(undefined) ? undefined : texts.size;
    },
    guesses: guesses && {
      confirm: (signal) => guesses.confirm?.(signal),
      revise: async (signal, error) => {
        const revised = await guesses.revise(signal, error);
        return revised && extended(revised, findings);
      },
    },
  };
}

/** The table, with further warnings and a column for each key of these files' `key=value` folders. */
export function partitionedTable(
  table: FileTable,
  files: readonly FileRef[],
  warnings: readonly string[],
): FileTable {
  return extended(table, { folders: folderValuesOf(files), warnings });
}
