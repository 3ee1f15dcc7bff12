import { from, type ObservableInput, type Observable } from 'rxjs';
import {
  checkOptionNames,
  checkWholeNumber,
  describeValue,
  invalidArgument,
  LONGEST_TIMER_MS,
  type LiveSource,
} from '@ballpark/core';
import { declaredTypes, type DeclaredTypes } from '../declared-types.js';
import { EventConnection, type EventSettings } from './connection.js';

export interface EventOptions {
  /** About how many events there will be. With it, values are estimates of those at the end. */
  readonly expectedRows?: number | undefined;
  /** The most events in a batch. */
  readonly batchRows?: number | undefined;
  /** The longest that an event waits for its batch to fill. The default is 50. */
  readonly batchMs?: number | undefined;
  /** Types for columns whose values do not show them, or that the first events lack. */
  readonly types?: DeclaredTypes | undefined;
}

const LARGEST_BATCH = 4096;
const ENOUGH_BATCHES = 100;
const DEFAULT_BATCH_MS = 50;

function settingsOf(options: EventOptions): EventSettings {
  checkOptionNames('fromEvents()', options, ['expectedRows', 'batchRows', 'batchMs', 'types']);
  const { expectedRows, batchMs = DEFAULT_BATCH_MS } = options;
  if (expectedRows !== undefined) checkWholeNumber('expectedRows', expectedRows, 0);
  const {
    batchRows = Math.min(LARGEST_BATCH, Math.ceil((expectedRows || Infinity) / ENOUGH_BATCHES)),
  } = options;
  checkWholeNumber('batchRows', batchRows, 1);
  if (!(typeof batchMs === 'number' && batchMs >= 0))
    throw invalidArgument(`batchMs must be 0 or more ms, not ${describeValue(batchMs)}.`);
  return {
    expectedRows,
    batchRows,
    batchMs: batchMs > LONGEST_TIMER_MS ? Infinity : batchMs,
    types: declaredTypes(options.types),
  };
}

function observableOf(events: ObservableInput<unknown>): Observable<unknown> {
  try {
    if (typeof events === 'object') return from(events);
  } catch {
    // RxJS's own message would not say which argument it is about.
  }
  throw invalidArgument(
    `fromEvents() takes an Observable of objects, not ${describeValue(events)}.`,
  );
}

export function eventSource(events: ObservableInput<unknown>, options: EventOptions): LiveSource {
  return {
    connect: (closing) => new EventConnection(observableOf(events), settingsOf(options), closing),
  };
}
