import {
  catchError,
  combineLatest,
  defer,
  map,
  Subject,
  switchMap,
  takeUntil,
  tap,
  throwError,
  type Observable,
} from 'rxjs';
import {
  SnapshotState,
  toBallparkError,
  type Shape,
  type Snapshot,
  type State,
} from '@ballpark/core';
import { optimize } from '../optimizer/optimize.js';
import type { Plan } from '../plan/plan.js';
import { lowerPlan } from './lower.js';
import { ForeignError, openLeaf } from './open-leaf.js';
import type { RunOptions } from './options.js';
import { paced } from './pace.js';
import { leavesOf, optionsOf, planOf, type Query } from './query.js';

function withPublicErrors<Value>(source: Observable<Value>): Observable<Value> {
  return source.pipe(
    catchError((error: unknown) =>
      throwError(() => (error instanceof ForeignError ? error.error : toBallparkError(error))),
    ),
  );
}

function optimizedPlans(query: Query, options: RunOptions): Observable<Plan> {
  const leaves = leavesOf(query);
  return combineLatest(leaves.map((leaf) => openLeaf(leaf, options))).pipe(
    map((opened) => optimize(planOf(query, new Map(leaves.map((leaf, i) => [leaf, opened[i]]))))),
  );
}

/** The plan that a subscription would run. */
export function planQuery(query: Query): Observable<Plan> {
  return withPublicErrors(defer(() => optimizedPlans(query, optionsOf(query))));
}

export function runQuery<Row>(query: Query): Observable<State<Row>> {
  const states = defer(() => {
    const options = optionsOf(query);
    // States from another edf were paced there, with the cost of this plan counted in.
    const scansNothing = leavesOf(query).every((leaf) => leaf.kind === 'states');
    const pace = options.pace ?? (scansNothing ? 0 : undefined);
    const ended = new Subject<void>();
    let version = 0;
    let last: Snapshot | undefined;

    const run = (plan: Plan): Observable<State<Row>> => {
      const { schema, isAppendOnly, primaryKey } = plan;
      const shape: Shape = { schema, isAppendOnly, primaryKey };
      const warnings = new Set<string>();
      const warn = (more: readonly string[]): void =>
        more.forEach((warning) => warnings.add(warning));
      return paced(lowerPlan(plan, options, warn), pace).pipe(
        map((snapshot) => {
          // A replay upstream can go back to fewer partials of the same log.
          if (snapshot.log !== last?.log || snapshot.count < last.count) version++;
          last = snapshot;
          return new SnapshotState<Row>({ shape, snapshot, warnings: [...warnings] }, version);
        }),
        // A limit can end the run while an input is still open.
        tap({ complete: () => ended.next() }),
      );
    };
    return optimizedPlans(query, options).pipe(takeUntil(ended), switchMap(run));
  });
  return withPublicErrors(states);
}
