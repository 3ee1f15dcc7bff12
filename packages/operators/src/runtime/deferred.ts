import { from, switchMap, tap, type Observable } from 'rxjs';
import { perNode } from '@ballpark/core';
import { withConnections, type Connections } from './connections.js';
import { partsOf, type Query } from './query.js';

/** A part of a query that is only known after some waiting, as SQL is once its parser has loaded. */
export interface Deferred {
  readonly kind: 'deferred';
  /** The parts that it is likely to be made of. */
  readonly mayRead: readonly Query[];
  load(): Promise<Query>;
}

function isWhole(query: Query): boolean {
  return partsOf(query, true).every(({ kind }) => kind !== 'deferred');
}

// One result for each part, so that a part with several users is still the same one for all.
const loaded: (part: Query) => Promise<Query> = perNode(async (part) => {
  if (part.kind === 'deferred') return loaded(await part.load());
  if (isWhole(part)) return part;
  if (part.kind === 'stopped') return { ...part, query: await loaded(part.query) };
  return part.kind === 'operation'
    ? { ...part, inputs: await Promise.all(part.inputs.map(loaded)) }
    : part;
});

/** Gives `use` the query without deferred parts. */
export function withWholeQuery<Value>(
  query: Query,
  use: (whole: Query, connections: Connections) => Observable<Value>,
): Observable<Value> {
  return withConnections((connections) => {
    const start = (whole: Query): Observable<Value> => use(whole, connections);
    // Not through `of`, which would complete only after a synchronous stream of events has.
    if (isWhole(query)) return start(query);
    connections.startAll(query);
    return from(loaded(query)).pipe(
      tap((whole) => connections.closeBeyond(whole)),
      switchMap(start),
    );
  });
}
