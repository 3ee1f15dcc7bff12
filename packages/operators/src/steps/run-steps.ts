import {
  rowRange,
  type Frame,
  type Outcome,
  type PartitionLocation,
  type Step,
} from '@ballpark/core';
import { EXACT, type Evaluation } from '../codegen/expression-loop.js';
import { checkRoomForCopy, type JoinRoom } from '../joins/join-room.js';
import { clusteredAggregate, type ClusteredAggregateStep } from './clustered-aggregate.js';
import { filter, type FilterStep } from './filter.js';
import { holdOpenGroups, type HoldOpenGroupsStep } from './hold-open-groups.js';
import { join, type JoinStep } from './join.js';
import { keepLeaders, type KeepLeadersStep } from './keep-leaders.js';
import { loadFunction, mapPartition, type MapPartitionStep } from './map-partition.js';
import { mergeJoin, type MergeJoinStep } from './merge-join.js';
import { partialAggregate, type PartialAggregateStep } from './partial-aggregate.js';
import { project, type ProjectStep } from './project.js';
import { sort, type SortStep } from './sort.js';
import type { StepContext } from './step-context.js';

export interface HeadStep {
  readonly kind: 'head';
  readonly count: number;
}

function head(frame: Frame, { count }: HeadStep): Frame {
  return frame.length <= count ? frame : frame.take(rowRange(0, count));
}

export type AnyStep =
  | ClusteredAggregateStep
  | FilterStep
  | HeadStep
  | HoldOpenGroupsStep
  | JoinStep
  | KeepLeadersStep
  | MapPartitionStep
  | MergeJoinStep
  | PartialAggregateStep
  | ProjectStep
  | SortStep;

type Runner<Given> = (frame: Frame, step: Given, context: StepContext) => Frame;

const RUNNERS: { readonly [S in AnyStep as S['kind']]: Runner<S> } = {
  clusteredAggregate,
  filter,
  head,
  holdOpenGroups,
  join,
  keepLeaders,
  mapPartition,
  mergeJoin,
  partialAggregate,
  project,
  sort,
};

/** The partitions that a task's steps read besides its own. */
export type Fetched = ReadonlyMap<Step, readonly Frame[]>;

/** Does all the waiting that steps need, so that they can then run without a break. */
export async function prepareSteps(
  steps: readonly Step[],
  read: (location: PartitionLocation) => Promise<Frame>,
): Promise<Fetched> {
  const fetched = new Map<Step, Frame[]>();
  for (const step of steps as readonly AnyStep[]) {
    if (step.kind === 'mapPartition') await loadFunction(step.mapper);
    if (step.kind !== 'mergeJoin') continue;
    const frames: Frame[] = [];
    for (const location of step.reads) frames.push(await read(location));
    fetched.set(step, frames);
  }
  return fetched;
}

export function runStep(
  frame: Frame,
  step: Step,
  { isProvisional }: Evaluation,
  setAside: StepContext['setAside'] = () => undefined,
  fetched?: Fetched,
): Frame {
  const context: StepContext = {
    isProvisional,
    setAside,
    framesFor: (reader) => fetched?.get(reader) ?? [],
    run: (rows, steps) => steps.reduce((input, next) => runStep(input, next, context), rows),
  };
  return (RUNNERS[step.kind as AnyStep['kind']] as Runner<Step>)(frame, step, context);
}

/** Runs one branch of a task. The batch may lie in scratch memory. */
export function runBranch(input: Frame, steps: readonly Step[], fetched: Fetched): Outcome {
  const asides: unknown[] = [];
  /** That of the last join which multiplied the rows. */
  let room: JoinRoom | undefined;
  const output = steps.reduce((frame, step, i) => {
    const next = runStep(frame, step, EXACT, (aside) => (asides[i] = aside), fetched);
    if (next.length > frame.length) room = (step as Partial<JoinStep>).room ?? room;
    return next;
  }, input);
  const batch = output.toBatch();
  if (room && batch.length > input.length) checkRoomForCopy(room, batch);
  return { batch, asides };
}
