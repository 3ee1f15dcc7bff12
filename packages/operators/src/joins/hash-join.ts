import { map, shareReplay } from 'rxjs';
import { frameOf, inSharedMemory, partialsOf, withScratch, type Batch } from '@ballpark/core';
import { EXACT } from '../codegen/expression-loop.js';
import type { Plan } from '../plan/plan.js';
import type { Lowering } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { keepsUnmatchedRight, localTable, type JoinSpec, type JoinTable } from './join-table.js';
import { partitionTest } from './key-pruning.js';
import { UnmatchedRows } from './unmatched-rows.js';

/** Builds the right side once, in shared memory, for every task of the left side to probe. */
export function hashJoinLink(left: Plan, right: Plan, spec: JoinSpec, { finalOf }: Lowering): Link {
  let table: JoinTable;
  let wantsPartition: (partition: number) => boolean;
  const build = (partials: readonly Batch[]): void =>
    withScratch(() => {
      const rows = frameOf(right.schema, partials);
      table = inSharedMemory(localTable(rows, spec, EXACT));
      wantsPartition = partitionTest(left, rows, spec);
    });
  return {
    ready: finalOf(right).pipe(
      map((rows) => build(partialsOf(rows))),
      shareReplay({ bufferSize: 1, refCount: true }),
    ),
    wantsPartition: (partition) => wantsPartition(partition),
    stepAt: () => ({ kind: 'join', spec, table }),
    createKeeper: keepsUnmatchedRight(spec.how)
      ? () => new UnmatchedRows(left.schema, table)
      : undefined,
  };
}
