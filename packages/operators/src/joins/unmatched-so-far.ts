import { of } from 'rxjs';
import { NO_GROWTH, type Snapshot } from '@ballpark/core';
import { withLink, type Flow } from '../runtime/flow.js';
import type { Keeper, Link } from '../runtime/link.js';
import type { Stage } from '../runtime/stage.js';
import type { UnmatchedRows } from './unmatched-rows.js';

/**
 * A right or full join of events, whose end may never come. The matches stream, and the right rows
 * without one so far are a feed of their own. That needs no signals, as it changes with the events.
 */
export function withUnmatchedSoFar(events: Flow, join: Link): Flow {
  let unmatched: UnmatchedRows;
  let isFinal = false;
  let latest: { readonly rows: number; readonly snapshot: Snapshot } | undefined;

  const createKeeper: Link['createKeeper'] = (place): Keeper<Int32Array> => {
    unmatched = join.createKeeper?.(place) as UnmatchedRows;
    return {
      receive: (matched) => unmatched.receive(matched),
      finish: () => void (isFinal = true),
    };
  };
  const snapshot = (): Snapshot => {
    if (latest?.rows === unmatched.count && latest.snapshot.isFinal === isFinal)
      return latest.snapshot;
    const rest = unmatched.finish();
    const log = rest ? [rest.toBatch()] : [];
    const status = { isFinal, progress: isFinal ? 1 : null, growth: NO_GROWTH };
    latest = { rows: unmatched.count, snapshot: { ...status, log, count: log.length } };
    return latest.snapshot;
  };
  const from: Stage = { changes: of(null), isFinal: () => isFinal, snapshot };
  return [...withLink(events, { ...join, createKeeper }), { from, links: [], isAppendOnly: false }];
}
