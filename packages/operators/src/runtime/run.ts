import {
  asyncScheduler,
  finalize,
  map,
  Subject,
  Subscription,
  takeLast,
  tap,
  type Observable,
} from 'rxjs';
import {
  SnapshotState,
  type AnyRow,
  type Intervals,
  type Snapshot,
  type State,
} from '@ballpark/core';
import { MemoryBudget } from '../memory/budget.js';
import type { Plan } from '../plan/plan.js';
import { intervalFields, intervalsOf } from '../uncertainty/intervals.js';
import type { Connections } from './connections.js';
import { withWholeQuery } from './deferred.js';
import { withPublicErrors } from './foreign-errors.js';
import { lowerPlan } from './lower.js';
import { openStates } from './open-leaf.js';
import type { RunOptions } from './options.js';
import { paced } from './pace.js';
import { withPlans, type Planned, type StoppedLeaf } from './plans.js';
import { leavesOf, optionsOf, type Query, type Stop } from './query.js';
import { confirmedBy } from './revisions.js';

/** What all runs of one subscription share. */
interface Resources {
  readonly connections: Connections;
  readonly budget: MemoryBudget;
}

function stoppedStates(
  { query, stop }: StoppedLeaf,
  options: RunOptions,
  resources: Resources,
): Observable<State> {
  if (!stop.cut) return statesOf(query, options, resources, stop);
  if (options.pace !== Infinity) return statesOf(query, options, resources, stop).pipe(stop.cut);
  // The stop must look at states that the subscriber does not want.
  return statesOf(query, { ...options, pace: undefined }, resources, stop).pipe(
    stop.cut,
    takeLast(1),
  );
}

function statesOf(
  query: Query,
  options: RunOptions,
  resources: Resources,
  stop?: Stop,
): Observable<State> {
  const { connections, budget } = resources;
  const leaves = leavesOf(query);
  const deadline = asyncScheduler.now() + (stop?.deadlineMs ?? Infinity);
  connections.waitUntil(deadline);
  // States from another edf were paced there, with the cost of this plan counted in.
  const isPacedAlready = leaves.every(
    ({ kind }) => kind === 'stopped' || (kind === 'states' && options.pace === undefined),
  );
  const ended = new Subject<void>();
  let version = 0;
  let last: Snapshot | undefined;

  const run = ({ plan, shape, tables }: Planned): Observable<State> => {
    stop?.check(shape);
    const warners: (() => readonly string[])[] = [];
    const warn = (warner: () => readonly string[]): void => void warners.push(warner);
    const lifetime = new Subscription();
    const settings = {
      ...options,
      isModelled: shape.isModelled ?? false,
      memoryLimit: budget.limit,
    };
    const stage = lowerPlan(plan, { options: settings, warn, budget, lifetime });
    return paced(stage, isPacedAlready ? 0 : options.pace, deadline).pipe(
      confirmedBy(tables),
      map((snapshot) => {
        // A replay upstream can go back to fewer partials of the same log.
        if (snapshot.log !== last?.log || snapshot.count < last.count) version++;
        last = snapshot;
        const intervals = (confidence: number): Intervals<AnyRow>[] =>
          intervalsOf(intervalFields(shape), snapshot, confidence);
        const warnings = [...new Set(warners.flatMap((warner) => warner()))];
        return new SnapshotState<AnyRow>({ shape, snapshot, warnings, intervals }, version);
      }),
      // A limit can end the run while an input is still open.
      tap({ complete: () => ended.next() }),
      finalize(() => lifetime.unsubscribe()),
    );
  };
  const openStopped = (leaf: StoppedLeaf): Observable<Plan> =>
    openStates(stoppedStates(leaf, options, resources).pipe(withPublicErrors));
  return withPlans(query, { options, connections, openStopped, until: ended }, run);
}

export function runQuery<Row>(query: Query): Observable<State<Row>> {
  const states = withWholeQuery(query, (whole, connections) => {
    const options = optionsOf(whole);
    return statesOf(whole, options, { connections, budget: new MemoryBudget(options.memoryLimit) });
  }).pipe(withPublicErrors);
  return states as Observable<State<Row>>;
}
