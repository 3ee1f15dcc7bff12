import type { Frame } from '@ballpark/core';
import { splitAtBoundary, type Boundary } from '../clustering/boundaries.js';
import { openAside } from '../clustering/open-groups.js';
import type { StepContext } from './step-context.js';

/** Lets through the key groups that lie wholly in this partition, and sets the others aside. */
export interface HoldOpenGroupsStep {
  readonly kind: 'holdOpenGroups';
  readonly boundary: Boundary | undefined;
}

export function holdOpenGroups(
  frame: Frame,
  { boundary }: HoldOpenGroupsStep,
  context: StepContext,
): Frame {
  if (!boundary) return frame;
  const split = splitAtBoundary(frame, boundary);
  context.setAside(openAside(split, (rows) => rows));
  return split.inner;
}
