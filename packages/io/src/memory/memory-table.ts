import {
  copyColumn,
  Frame,
  type Batch,
  type Column,
  type NamedType,
  type Partition,
  type PartitionLocation,
  type PartitionReader,
  type Table,
} from '@ballpark/core';

interface MemoryLocation extends PartitionLocation {
  readonly format: 'memory';
  readonly batch: Batch;
}

/** Rows that are already in memory, in some other form. */
export interface Block {
  readonly length: number;
  columnAt(name: string, start: number, end: number): Column;
}

const DEFAULT_PARTITION_ROWS = 2 ** 16;

function partitionsOf(block: Block, size: number): Partition[] {
  return Array.from({ length: Math.ceil(block.length / size) }, (_, i) => {
    const [start, end] = [i * size, Math.min(block.length, (i + 1) * size)];
    return {
      numRows: end - start,
      // A view would take its whole buffer along to another thread, hence the copy.
      locate: (names): MemoryLocation => ({
        format: 'memory',
        batch: {
          length: end - start,
          columns: new Map(
            names.map((name) => [name, copyColumn(block.columnAt(name, start, end))]),
          ),
        },
      }),
    };
  });
}

export function memoryTable(
  label: string,
  fields: readonly NamedType[],
  blocks: readonly Block[],
  partitionRows = DEFAULT_PARTITION_ROWS,
): Table {
  const partitions = blocks.flatMap((block) => partitionsOf(block, partitionRows));
  return { label, fields, partitions, warnings: [], statistics: () => undefined };
}

export const readMemoryPartition: PartitionReader = async (location) =>
  Frame.of((location as MemoryLocation).batch);
