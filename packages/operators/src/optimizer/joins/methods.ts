import { onlyFilters } from '../../joins/join-table.js';
import type { RelationSet } from './graph.js';
import type { JoinTree, Method, Relation } from './region.js';

/** Rough nanoseconds for each row, or for each value where the name says so. */
export const NS = {
  decodeValue: 5,
  test: 6,
  keepValue: 20,
  index: 40,
  probeOneKey: 5,
  probeKeys: 25,
  emit: 10,
  merge: 12,
  skim: 3,
  group: 30,
};

// No other thread can share this work.
export const ON_CALLING_THREAD = 2;
/** An estimate is of use after this many partitions. */
export const TELLING_PARTITIONS = 2;
// Time before the first estimate counts this much more than time after it.
const WEIGHT_OF_DELAY = 2;
// An evolving join keeps its left rows. Up to the first number that is cheap, and past the second too dear.
const FEW_VALUES = 2 ** 18;
const MOST_KEPT_VALUES = 2 ** 25;
// A right side is quick to wait for if it takes no more than this share of the left one's work.
const QUICK_SHARE = 1 / 4;

/** One way to join a set of relations. */
export interface Candidate {
  readonly tree: JoinTree;
  readonly set: RelationSet;
  /** The relation that streams. */
  readonly driver: number;
  readonly rows: number;
  /** The values that each row carries. */
  readonly width: number;
  /** The work that is done before the driver starts, and that for all of its partitions. */
  readonly before: number;
  readonly streamed: number;
  /** The share of the streamed work that passes before an estimate is of use. */
  readonly lag: number;
  /** In the driver's tasks: alone, with merge joins, or else where rows are only added, or revised. */
  readonly runs: 'fused' | 'merging' | 'appending' | 'revising';
}

/** The work until the exact answer, plus that until an estimate of use. */
export function costOf({ before, streamed, lag, rows, runs }: Candidate): number {
  const afterwards = runs === 'revising' ? rows * NS.group : 0;
  // A driver with very few partitions is as bad as a wait. With a dozen, more hardly help.
  return (1 + WEIGHT_OF_DELAY) * before + (1 + lag + lag ** 2) * (streamed + afterwards);
}

/** What all methods of one join have in common. */
export interface Join {
  readonly how: Relation['how'];
  readonly rows: number;
  /** For each probing row. Without keys there is none, as every pair of rows is tried. */
  readonly probeCost: number | undefined;
  readonly hasOnlyKeys: boolean;
  readonly mayWait: boolean;
}

type Work = Pick<Candidate, 'driver' | 'before' | 'streamed' | 'lag' | 'runs'>;

function probing(stream: Candidate, built: Candidate, { probeCost, rows }: Join): number {
  return stream.rows * (probeCost ?? built.rows * NS.emit) + rows * NS.emit;
}

function building({ rows, width }: Candidate): number {
  return rows * (NS.index + NS.keepValue * width);
}

function hashed(stream: Candidate, built: Candidate, join: Join, runs = stream.runs): Work {
  const before = stream.before + built.before + built.streamed + building(built);
  const probes = probing(stream, built, join) * (runs === 'revising' ? ON_CALLING_THREAD : 1);
  return {
    driver: stream.driver,
    before,
    streamed: stream.streamed + probes,
    lag: stream.lag,
    runs,
  };
}

function merged(left: Candidate, right: Candidate, join: Join, merging: number): Work {
  const streamed = left.streamed + merging + probing(left, right, join);
  return {
    driver: left.driver,
    before: left.before + right.before,
    streamed,
    lag: left.lag,
    runs: 'merging',
  };
}

function evolving(left: Candidate, right: Candidate, join: Join): Work {
  const keeping = left.rows * left.width * NS.keepValue + building(right);
  const streamed =
    left.streamed + right.streamed + keeping + probing(left, right, join) * ON_CALLING_THREAD;
  const { lag } = right.streamed > left.streamed ? right : left;
  return {
    driver: left.driver,
    before: left.before + right.before,
    streamed,
    lag,
    runs: 'revising',
  };
}

/** Whether to finish a right side that revises before the left starts, so that the left rows need not be kept. */
function shouldWait(left: Candidate, right: Candidate): boolean {
  const isQuick = right.before + right.streamed < left.streamed * QUICK_SHARE;
  return (
    left.runs !== 'revising' && left.rows * left.width > (isQuick ? FEW_VALUES : MOST_KEPT_VALUES)
  );
}

/** Each method that can join two candidates. `merging` is the work of a merge join, if there can be one. */
export function methodsFor(
  left: Candidate,
  right: Candidate,
  join: Join,
  merging: number | undefined,
): Candidate[] {
  const { how, rows } = join;
  const options: Candidate[] = [];
  const offer = (
    method: Method,
    { driver, before, streamed, lag, runs }: Work,
    isFlipped = false,
  ): void => {
    const tree = { left: left.tree, right: right.tree, method, isFlipped };
    const width = left.width + (onlyFilters(how) ? 0 : right.width);
    options.push({
      tree,
      set: left.set | right.set,
      rows,
      width,
      driver,
      before,
      streamed,
      lag,
      runs,
    });
  };

  if (right.runs !== 'revising') offer('hash', hashed(left, right, join));
  else if (join.mayWait && shouldWait(left, right)) offer('wait', hashed(left, right, join));
  if (merging !== undefined) offer('merge', merged(left, right, join, merging));
  // A left side of a few partitions gives no estimate worth waiting for a large filter.
  const startsSooner = onlyFilters(how) && join.hasOnlyKeys && left.lag === 1 && right.lag < 1;
  if (options.length === 0 || startsSooner) offer('evolving', evolving(left, right, join));
  if (how === 'left' && left.runs !== 'revising')
    offer(
      'hash',
      hashed(right, left, join, right.runs === 'revising' ? 'revising' : 'appending'),
      true,
    );
  return options;
}
