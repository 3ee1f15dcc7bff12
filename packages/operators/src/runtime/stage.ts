import type { Observable } from 'rxjs';
import { NO_GROWTH, type PartialBatch, type Snapshot } from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';
import type { Tally } from '../memory/tally.js';
import { replicatesOfRows } from '../uncertainty/sampled-rows.js';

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

export type Reading = Pick<Snapshot, 'log' | 'growth' | 'uncertainty'>;

/** Where the results of a run of steps are merged. */
export interface Sink {
  add(partial: PartialBatch): void;
  /** Called after each partition of a scan, whether or not anyone reads the sink then. */
  observe?(progress: number): void;
  /** For a sink that needs only so many rows: the share that it has, from 0 to 1. */
  fullness?(): number;
  read(input: InputStatus): Reading;
  /** Adds what it keeps, apart from the rows last read. Absent if it keeps nothing. */
  countInto?(tally: Tally): void;
}

export type SinkFactory = (evaluation: Evaluation) => Sink;

/** `areStates` says that the partials are those of an aggregate, and not rows. */
export function appendingSink(areStates = false): Sink {
  const log: PartialBatch[] = [];
  return {
    countInto: (tally) => tally.addLog(log),
    // An empty partial is kept only to tell that its partition has been read.
    add: (partial) =>
      void ((partial.length > 0 || partial.origin?.partition !== undefined) && log.push(partial)),
    read: ({ growth, uncertainty }) => {
      if (!uncertainty?.draws) return { log, growth, uncertainty };
      const replicate = replicatesOfRows({ log, growth }, uncertainty, areStates);
      return { log, growth, uncertainty: { ...uncertainty, replicate } };
    },
  };
}

/** A sink's snapshot. One that is full is final, provided that its input takes nothing back. */
export function readSink(sink: Sink, input: InputStatus, isAppendOnly: boolean): Snapshot {
  const fullness = (isAppendOnly && sink.fullness?.()) || 0;
  const progress = input.progress === null ? null : Math.max(input.progress, fullness);
  const status: InputStatus =
    fullness === 1 || input.isFinal
      ? { isFinal: true, progress: 1, growth: NO_GROWTH }
      : { isFinal: false, progress, growth: input.growth, uncertainty: input.uncertainty };
  const reading = sink.read(status);
  return { ...status, ...reading, count: reading.log.length };
}

/** The progress of something that needs all of these inputs. */
export function leastProgress(inputs: readonly InputStatus[]): number | null {
  const known = inputs.map((input) => input.progress);
  return known.includes(null) ? null : Math.min(...(known as number[]));
}
