import { map, shareReplay } from 'rxjs';
import {
  dictionaryColumn,
  frameOf,
  inFileOrder,
  inSharedMemory,
  mapColumns,
  partialsOf,
  rowRange,
  withScratch,
  type Batch,
  type PartialBatch,
} from '@ballpark/core';
import { EXACT } from '../codegen/expression-loop.js';
import type { Plan } from '../plan/plan.js';
import type { Lowering } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { keepsUnmatchedRight, localTable, type JoinSpec, type JoinTable } from './join-table.js';
import { partitionTest } from './key-pruning.js';
import { UnmatchedRows } from './unmatched-rows.js';

// A partition usually has many times as many rows.
const MOST_ROWS_AS_DICTIONARY = 2 ** 10;

/** A small table's text as dictionaries, so that later steps test and group each value once. */
function withDictionaries(batch: Batch): Batch {
  const { length } = batch;
  if (length > MOST_ROWS_AS_DICTIONARY) return batch;
  return mapColumns(batch, length, (column) =>
    column.kind === 'bytes' ? dictionaryColumn(rowRange(0, length), column) : column,
  );
}

/** Builds the right side once, in shared memory, for every task of the left side to probe. */
export function hashJoinLink(
  left: Plan,
  right: Plan,
  spec: JoinSpec,
  { finalOf, openAccount }: Lowering,
): Link {
  const account = openAccount();
  let table: JoinTable;
  let wantsPartition: (partition: number) => boolean;
  const build = (partials: readonly PartialBatch[]): void =>
    withScratch(() => {
      // Sorted keys then stay sorted, and their index needs no list of rows.
      const rows = frameOf(right.schema, right.fused ? inFileOrder(partials) : partials);
      const built = localTable(rows, spec, EXACT);
      table = inSharedMemory({ ...built, batch: withDictionaries(built.batch) });
      wantsPartition = partitionTest(left, rows, spec);
    });
  return {
    ready: finalOf(right).pipe(
      map((rows) => {
        account.during(() => build(partialsOf(rows)));
        account.hold((tally) => tally.add(table));
      }),
      shareReplay({ bufferSize: 1, refCount: true }),
    ),
    wantsPartition: (partition) => wantsPartition(partition),
    stepAt: () => ({ kind: 'join', spec, table }),
    createKeeper: keepsUnmatchedRight(spec.how)
      ? () => new UnmatchedRows(left.schema, table)
      : undefined,
  };
}
