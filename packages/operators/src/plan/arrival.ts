import { isLive, perNode } from '@ballpark/core';
import { kindOf } from './kinds.js';
import type { Plan } from './plan.js';

/** Whether a plan reads a stream of events, and so may never end. */
export const restsOnEvents: (plan: Plan) => boolean = perNode((plan) =>
  plan.kind === 'scan'
    ? plan.table.partitions.some(isLive)
    : plan.isLive === true || plan.inputs.some(restsOnEvents),
);

/** Whether its estimates rest on rows that are no random sample. An input that is waited for gives none. */
export const comesInOrder: (plan: Plan) => boolean = perNode((plan) =>
  plan.kind === 'scan'
    ? plan.table.isInOrder === true
    : plan.isModelled === true ||
      plan.inputs.some((input, i) => !kindOf(plan).awaits?.(plan, i) && comesInOrder(input)),
);
