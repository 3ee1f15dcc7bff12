import { isObservable, throwError, type Observable } from 'rxjs';
import {
  describeValue,
  invalidArgument,
  type AnyRow,
  type HasColumns,
  type LiveSource,
  type Source,
  type State,
} from '@ballpark/core';
import type { Plan } from '../plan/plan.js';
import type { DefaultScheduler } from '../plan/scan-node.js';
import type { Query, Stop } from './query.js';
import { runQuery } from './run.js';

/** An evolving data frame: a cold Observable of states that converge to the exact answer. */
export type Edf<Row = AnyRow> = Observable<State<Row>>;

/** An edf whose rows have the named columns, as far as the compiler can tell. */
export type EdfWith<Row, Names extends string> = Edf<Row> & HasColumns<Row, Names>;

/** An operator that keeps the row type. */
export type RowOperator<Names extends string = never> = <Row>(
  source: EdfWith<Row, Names>,
) => Edf<Row>;

const queries = new WeakMap<Observable<unknown>, Query>();

export function edfOf<Row>(query: Query): Edf<Row> {
  const edf = runQuery<Row>(query);
  queries.set(edf, Object.freeze(query));
  return edf;
}

/** The edf itself, or one that fails if an untyped caller gave something else. */
export function checkedEdf<Value>(edf: Observable<Value>): Observable<Value> {
  if (isObservable(edf)) return edf;
  const message = `Expected an edf, such as readParquet() gives, not ${describeValue(edf)}.`;
  return throwError(() => invalidArgument(message));
}

/** The query behind one of our edfs. Any other Observable starts a new one, over its states. */
export function queryOf(edf: Observable<unknown>): Query {
  const states = checkedEdf(edf);
  const query = queries.get(states) ?? Object.freeze({ kind: 'states', states });
  queries.set(states, query);
  return query;
}

export function sourceEdf<Row>(source: Source, defaultScheduler: DefaultScheduler): Edf<Row> {
  return edfOf({ kind: 'source', source, defaultScheduler });
}

export function liveEdf<Row>(source: LiveSource, defaultScheduler: DefaultScheduler): Edf<Row> {
  return edfOf({ kind: 'live', source, defaultScheduler });
}

/** Extends a query. `plan` runs on subscription, so its errors reach the error channel. */
export function extend<Row>(source: Observable<unknown>, plan: (input: Plan) => Plan): Edf<Row> {
  return edfOf({ kind: 'operation', inputs: [queryOf(source)], plan: ([input]) => plan(input) });
}

/** Ends an edf early. Options still apply on both sides of the stop. */
export function stoppedEdf<Row>(source: Observable<unknown>, stop: Stop): Edf<Row> {
  return edfOf({ kind: 'stopped', query: queryOf(source), stop });
}

/** An edf whose query is made when it is first subscribed to. */
export function deferredEdf<Row>(load: () => Promise<Query>, mayRead: readonly Query[]): Edf<Row> {
  return edfOf({ kind: 'deferred', load, mayRead });
}
