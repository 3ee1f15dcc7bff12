import type { Observable } from 'rxjs';
import type { Batch, Snapshot } from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';

/**
 * A running part of a query. It announces each change at no cost, and works out its rows only when
 * asked, so that inference and all that follows run only for the states that are emitted.
 */
export interface Stage {
  /** Subscribing starts the work. The methods may be called from its first value on. */
  readonly changes: Observable<unknown>;
  isFinal(): boolean;
  /** The same object, until something changes. */
  snapshot(): Snapshot;
}

/** How far a sink's input has come. */
export type InputStatus = Omit<Snapshot, 'log' | 'count'>;

/** Where the results of a run of steps are merged. */
export interface Sink {
  add(batch: Batch): void;
  /** For a sink that needs only so many rows: the share that it has, from 0 to 1. */
  fullness?(): number;
  read(input: InputStatus): Pick<Snapshot, 'log' | 'expansion'>;
}

export type SinkFactory = (evaluation: Evaluation) => Sink;

export function appendingSink(): Sink {
  const log: Batch[] = [];
  return {
    add: (batch) => void (batch.length > 0 && log.push(batch)),
    read: ({ expansion }) => ({ log, expansion }),
  };
}

/** The expansion of `rows` rows that can never become more than `most`. */
export function cappedExpansion(expansion: number, rows: number, most: number): number {
  return rows > 0 ? Math.min(expansion, most / rows) : expansion;
}

/** A sink's snapshot. One that is full is final, provided that its input takes nothing back. */
export function readSink(sink: Sink, input: InputStatus, isAppendOnly: boolean): Snapshot {
  const fullness = (isAppendOnly && sink.fullness?.()) || 0;
  const status =
    fullness === 1 || input.isFinal
      ? { ...input, isFinal: true, progress: 1, expansion: 1 }
      : { ...input, progress: input.progress === null ? null : Math.max(input.progress, fullness) };
  const { log, expansion } = sink.read(status);
  return { ...status, log, count: log.length, expansion };
}
