import {
  asyncScheduler,
  catchError,
  combineLatest,
  defer,
  map,
  NEVER,
  of,
  Subject,
  switchMap,
  takeLast,
  takeUntil,
  tap,
  throwError,
  type Observable,
} from 'rxjs';
import {
  SnapshotState,
  toBallparkError,
  type AnyRow,
  type Intervals,
  type Shape,
  type Snapshot,
  type State,
} from '@ballpark/core';
import { optimize } from '../optimizer/optimize.js';
import type { Plan } from '../plan/plan.js';
import { statesNode } from '../plan/states-node.js';
import { intervalFields, intervalsOf } from '../uncertainty/intervals.js';
import { wholeQuery } from './deferred.js';
import { lowerPlan } from './lower.js';
import { ForeignError, openScan, openStates } from './open-leaf.js';
import type { RunOptions } from './options.js';
import { paced } from './pace.js';
import { leavesOf, optionsOf, planOf, type Leaf, type Query, type Stop } from './query.js';

function withPublicErrors<Value>(source: Observable<Value>): Observable<Value> {
  return source.pipe(
    catchError((error: unknown) =>
      throwError(() => (error instanceof ForeignError ? error.error : toBallparkError(error))),
    ),
  );
}

type StoppedLeaf = Extract<Leaf, { kind: 'stopped' }>;

interface Planned {
  readonly plan: Plan;
  readonly shape: Shape;
}

/** The plan, and another each time that an input behind an RxJS operator starts a new run. */
function plansOf(
  query: Query,
  options: RunOptions,
  openStopped: (leaf: StoppedLeaf) => Observable<Plan>,
): Observable<Planned> {
  const leaves = leavesOf(query);
  const open = (leaf: Leaf): Observable<Plan> =>
    leaf.kind === 'source'
      ? openScan(leaf, options)
      : leaf.kind === 'states'
        ? openStates(leaf.states)
        : openStopped(leaf);
  return (leaves.length > 0 ? combineLatest(leaves.map(open)) : of([])).pipe(
    map((opened) => {
      const plan = optimize(
        planOf(query, new Map(leaves.map((leaf, i) => [leaf, opened[i]]))),
        options,
      );
      const isModelled =
        options.estimator === 'growth' ||
        options.order === 'file' ||
        opened.some((leaf) => leaf.isModelled);
      const { schema, isAppendOnly, primaryKey } = plan;
      return { plan, shape: { schema, isAppendOnly, primaryKey, isModelled } };
    }),
  );
}

/** The plan that a subscription would run. */
export function planQuery(query: Query): Observable<Plan> {
  const plans = (part: Query, options: RunOptions): Observable<Planned> =>
    plansOf(part, options, ({ query: inner, stop }) =>
      plans(inner, options).pipe(
        tap(({ shape }) => stop.check(shape)),
        map(({ plan, shape }) => ({
          ...statesNode(shape, NEVER),
          stopped: { description: stop.description, plan },
        })),
      ),
    );
  return withPublicErrors(
    defer(() => wholeQuery(query)).pipe(
      switchMap((whole) => plans(whole, optionsOf(whole))),
      map(({ plan }) => plan),
    ),
  );
}

function stoppedStates({ query, stop }: StoppedLeaf, options: RunOptions): Observable<State> {
  if (!stop.cut) return statesOf(query, options, stop);
  if (options.pace !== Infinity) return statesOf(query, options, stop).pipe(stop.cut);
  // The stop must look at states that the subscriber does not want.
  return statesOf(query, { ...options, pace: undefined }, stop).pipe(stop.cut, takeLast(1));
}

function statesOf(query: Query, options: RunOptions, stop?: Stop): Observable<State> {
  const leaves = leavesOf(query);
  const deadline = asyncScheduler.now() + (stop?.deadlineMs ?? Infinity);
  // States from another edf were paced there, with the cost of this plan counted in.
  const isPacedAlready = leaves.every(
    ({ kind }) => kind === 'stopped' || (kind === 'states' && options.pace === undefined),
  );
  const ended = new Subject<void>();
  let version = 0;
  let last: Snapshot | undefined;

  const run = ({ plan, shape }: Planned): Observable<State> => {
    stop?.check(shape);
    const warnings = new Set<string>();
    const warn = (more: readonly string[]): void =>
      more.forEach((warning) => warnings.add(warning));
    const stage = lowerPlan(plan, { ...options, isModelled: shape.isModelled ?? false }, warn);
    return paced(stage, isPacedAlready ? 0 : options.pace, deadline).pipe(
      map((snapshot) => {
        // A replay upstream can go back to fewer partials of the same log.
        if (snapshot.log !== last?.log || snapshot.count < last.count) version++;
        last = snapshot;
        const intervals = (confidence: number): Intervals<AnyRow>[] =>
          intervalsOf(intervalFields(shape), snapshot, confidence);
        return new SnapshotState<AnyRow>(
          { shape, snapshot, warnings: [...warnings], intervals },
          version,
        );
      }),
      // A limit can end the run while an input is still open.
      tap({ complete: () => ended.next() }),
    );
  };
  const openStopped = (leaf: StoppedLeaf): Observable<Plan> =>
    openStates(stoppedStates(leaf, options));
  return withPublicErrors(
    plansOf(query, options, openStopped).pipe(takeUntil(ended), switchMap(run)),
  );
}

export function runQuery<Row>(query: Query): Observable<State<Row>> {
  const prepared = defer(() => wholeQuery(query)).pipe(
    map((whole) => [whole, optionsOf(whole)] as const),
  );
  const states = withPublicErrors(prepared).pipe(
    switchMap(([whole, options]) => statesOf(whole, options)),
  );
  return states as Observable<State<Row>>;
}
