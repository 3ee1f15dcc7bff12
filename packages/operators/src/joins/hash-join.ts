import { map, shareReplay } from 'rxjs';
import { partialsOf } from '@ballpark/core';
import type { Plan } from '../plan/plan.js';
import type { Lowering } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { keepsUnmatchedRight, sharedTable, type JoinSpec, type JoinTable } from './join-table.js';
import { UnmatchedRows } from './unmatched-rows.js';

/** Builds the right side once, in shared memory, for every task of the left side to probe. */
export function hashJoinLink(left: Plan, right: Plan, spec: JoinSpec, { finalOf }: Lowering): Link {
  let table: JoinTable;
  return {
    ready: finalOf(right).pipe(
      map((rows) => void (table = sharedTable(right.schema, partialsOf(rows), spec))),
      shareReplay({ bufferSize: 1, refCount: true }),
    ),
    stepAt: () => ({ kind: 'join', spec, table }),
    createKeeper: keepsUnmatchedRight(spec.how)
      ? () => new UnmatchedRows(left.schema, table)
      : undefined,
  };
}
