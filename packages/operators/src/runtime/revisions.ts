import {
  concatMap,
  from,
  Observable,
  of,
  switchMap,
  throwError,
  type MonoTypeOperatorFunction,
  identity,
} from 'rxjs';
import {
  BallparkError,
  describeName,
  forLackOf,
  isLive,
  lackingColumnOf,
  NULL,
  typeName,
  type Snapshot,
  type Table,
} from '@ballpark/core';
import { columnNode, literalNode } from '../binding/nodes.js';
import { restsOnSilence } from '../plan/arrival.js';
import { namesOf, type Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';

const ONLY_FIRST_COLUMNS =
  'A stream has the columns of its first batch of events. Declare any others in types.';

/** Ends a run whose table has proved wrong. The run starts again on a revised one. */
export class Overturned {
  constructor(readonly table: Table) {}
}

/** The value that `make` gives or promises. Its signal aborts once nobody waits for that. */
export function abortable<Value>(
  make: (signal: AbortSignal) => Value | Promise<Value>,
): Observable<Value> {
  return new Observable<Value>((subscriber) => {
    const abort = new AbortController();
    subscriber.add(() => abort.abort());
    const made = make(abort.signal);
    (made instanceof Promise ? from(made) : of(made)).subscribe(subscriber);
  });
}

/** A silent stream has any column that is asked of it, also from beyond a stop or an RxJS operator. */
export function withColumnLackingIn(error: unknown, input: Plan): Plan | undefined {
  const name = error instanceof BallparkError ? lackingColumnOf(error) : undefined;
  if (name === undefined || !restsOnSilence(input) || namesOf(input.schema).includes(name))
    return undefined;
  const known = input.schema.map((field) => ({ name: field.name, expr: columnNode(field) }));
  return projectNode(input, [...known, { name, expr: literalNode(null, NULL) }]);
}

/** A source's warning often tells why a column has not the type that the query expects. */
export function explained(error: unknown, tables: readonly Table[]): unknown {
  if (!(error instanceof BallparkError)) return error;
  const { code, message } = error;
  if (code === 'UNKNOWN_COLUMN' && tables.some(({ partitions }) => partitions.some(isLive)))
    return forLackOf(
      lackingColumnOf(error),
      new BallparkError(code, `${message}\n${ONLY_FIRST_COLUMNS}`),
    );
  if (code !== 'TYPE_MISMATCH') return error;
  const reasons = tables.flatMap((table) =>
    table.fields.flatMap(({ name, type }) =>
      message.includes(`${describeName(name)} (${typeName(type)})`)
        ? (table.warningsAbout?.(name) ?? [])
        : [],
    ),
  );
  return reasons.length > 0 ? new BallparkError(code, [message, ...reasons].join('\n')) : error;
}

/** The first of the tables that has a revision which may cure the error, or else the error. */
export function revisionFor(
  error: unknown,
  tables: readonly Table[],
): Observable<readonly [old: Table, revised: Table]> {
  const isOverturned = error instanceof Overturned;
  const [table, ...others] = isOverturned ? [error.table] : tables.filter(({ guesses }) => guesses);
  // No revision makes the rows fewer, and looking for one may read a whole file.
  const mayBeCured = error instanceof BallparkError && error.code !== 'MEMORY_LIMIT';
  if (!table || !(isOverturned || mayBeCured)) return throwError(() => error);
  return abortable((signal) =>
    table.guesses?.revise(signal, isOverturned ? undefined : error),
  ).pipe(
    switchMap((revised) => {
      if (revised) return of([table, revised] as const);
      if (isOverturned) throw new Error(`${table.label} proved wrong, and has no revision`);
      return revisionFor(error, others);
    }),
  );
}

/** Holds back the final snapshot until the tables have checked what a run that ends early left open. */
export function confirmedBy(tables: readonly Table[]): MonoTypeOperatorFunction<Snapshot> {
  const doubted = tables.filter(({ guesses }) => guesses?.confirm);
  const confirm = (snapshot: Snapshot, signal: AbortSignal): Snapshot | Promise<Snapshot> => {
    const checks = doubted.flatMap(
      (table) =>
        table.guesses?.confirm?.(signal)?.then((isRight) => {
          if (!isRight) throw new Overturned(table);
        }) ?? [],
    );
    return checks.length > 0 ? Promise.all(checks).then(() => snapshot) : snapshot;
  };
  if (doubted.length === 0) return identity;
  return concatMap((snapshot) =>
    snapshot.isFinal ? abortable((signal) => confirm(snapshot, signal)) : of(snapshot),
  );
}
