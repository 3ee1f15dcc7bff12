import type { Frame, Step } from '@ballpark/core';
import type { Evaluation } from '../codegen/expression-loop.js';

export interface StepContext extends Evaluation {
  /** Hands plain data, none of it in scratch memory, to the step's half on the calling thread. */
  setAside(aside: unknown): void;
  /** The further partitions that a step named in its `reads`. */
  framesFor(step: Step): readonly Frame[];
  /** Runs other steps, which set nothing aside. */
  run(frame: Frame, steps: readonly Step[]): Frame;
}
