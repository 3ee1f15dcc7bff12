import { defer, ignoreElements, map, Observable, of, ReplaySubject, switchMap, tap } from 'rxjs';
import {
  contentsOf,
  type Clustering,
  type Shape,
  type StateContents,
  type Table,
} from '@ballpark/core';
import { verifiedClustering } from '../clustering/declared.js';
import type { Plan } from '../plan/plan.js';
import { rowsIn, scanNode } from '../plan/scan-node.js';
import { statesNode } from '../plan/states-node.js';
import type { Connections } from './connections.js';
import { markForeignErrors } from './foreign-errors.js';
import type { RunOptions } from './options.js';
import type { Leaf } from './query.js';
import { abortable } from './revisions.js';

/** A schema is only known from the first state. Each run, as after a `switchMap`, is planned anew. */
export function openStates(states: Observable<unknown>): Observable<Plan> {
  return new Observable<Plan>((subscriber) => {
    let run: { readonly shape: Shape; readonly states: ReplaySubject<StateContents> } | undefined;
    const receive = (state: unknown): void => {
      const contents = contentsOf(state);
      if (run?.shape === contents.shape) return run.states.next(contents);
      run = { shape: contents.shape, states: new ReplaySubject<StateContents>(1) };
      run.states.next(contents);
      subscriber.next(statesNode(run.shape, run.states));
    };
    // `tap` rather than an observer, so that a synchronous source sees it when we unsubscribe.
    return states
      .pipe(
        markForeignErrors(),
        tap({ next: receive, complete: () => run?.states.complete() }),
        ignoreElements(),
      )
      .subscribe(subscriber);
  });
}

export function openScan(
  { source, defaultScheduler }: Extract<Leaf, { kind: 'source' }>,
  { partitionRows, scheduler }: RunOptions,
  subscription: object,
): Observable<Plan> {
  const planScan = (table: Table): Observable<Plan> => {
    const isDeclared = source.clusteredBy !== undefined && table.fields.length > 0;
    const checked: Observable<Clustering | undefined> = isDeclared
      ? verifiedClustering(
          table,
          source.clusteredBy,
          scheduler ?? defaultScheduler(rowsIn(table.partitions)),
        )
      : of(undefined);
    return checked.pipe(map((declared) => scanNode({ table, defaultScheduler, declared })));
  };
  return abortable((signal) => source.open({ partitionRows, signal, subscription })).pipe(
    switchMap(planScan),
  );
}

export function openLive(
  { source, defaultScheduler }: Extract<Leaf, { kind: 'live' }>,
  connections: Connections,
  isAlone: boolean,
): Observable<Plan> {
  return defer(() => connections.open(source, isAlone)).pipe(
    markForeignErrors(),
    map((table) => scanNode({ table, defaultScheduler, declared: undefined })),
  );
}
