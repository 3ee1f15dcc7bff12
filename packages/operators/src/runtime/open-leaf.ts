import { catchError, ignoreElements, map, Observable, ReplaySubject, tap, throwError } from 'rxjs';
import {
  contentsOf,
  sameType,
  type Shape,
  type Snapshot,
  type Source,
  type Table,
} from '@ballpark/core';
import type { Plan } from '../plan/plan.js';
import { scanNode } from '../plan/scan-node.js';
import { statesNode } from '../plan/states-node.js';
import type { RunOptions } from './options.js';
import type { Leaf } from './query.js';

/** Wraps an error from the user's own Observable on its way through, since it is not ours to change. */
export class ForeignError {
  constructor(readonly error: unknown) {}
}

function openSource(source: Source, { partitionRows }: RunOptions): Observable<Table> {
  return new Observable<Table>((subscriber) => {
    const abort = new AbortController();
    source.open({ partitionRows, signal: abort.signal }).then(
      (table) => {
        subscriber.next(table);
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
    return () => abort.abort();
  });
}

function sameShape(left: Shape, right: Shape): boolean {
  if (left === right) return true;
  return (
    left.isAppendOnly === right.isAppendOnly &&
    left.schema.length === right.schema.length &&
    left.schema.every(({ name, type, role }, i) => {
      const other = right.schema[i];
      return name === other.name && role === other.role && sameType(type, other.type);
    })
  );
}

/** A schema is only known from the first state, and a `switchMap` upstream may bring another. */
function openStates(states: Observable<unknown>): Observable<Plan> {
  return new Observable<Plan>((subscriber) => {
    let run: { readonly shape: Shape; readonly snapshots: ReplaySubject<Snapshot> } | undefined;
    const receive = (state: unknown): void => {
      const { shape, snapshot } = contentsOf(state);
      if (run && sameShape(run.shape, shape)) return run.snapshots.next(snapshot);
      run = { shape, snapshots: new ReplaySubject<Snapshot>(1) };
      run.snapshots.next(snapshot);
      subscriber.next(statesNode(shape, run.snapshots));
    };
    // `tap` rather than an observer, so that a synchronous source sees it when we unsubscribe.
    return states
      .pipe(
        catchError((error: unknown) => throwError(() => new ForeignError(error))),
        tap({ next: receive, complete: () => run?.snapshots.complete() }),
        ignoreElements(),
      )
      .subscribe(subscriber);
  });
}

/** The plan for one end of a query, and another each time that its schema changes. */
export function openLeaf(leaf: Leaf, options: RunOptions): Observable<Plan> {
  if (leaf.kind === 'states') return openStates(leaf.states);
  return openSource(leaf.source, options).pipe(
    map((table) => scanNode(table, leaf.defaultScheduler)),
  );
}
