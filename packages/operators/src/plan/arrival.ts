import { isLive, perNode } from '@ballpark/core';
import type { Plan } from './plan.js';

/** Whether a plan reads a stream of events, and so may never end. */
export const restsOnEvents: (plan: Plan) => boolean = perNode((plan) =>
  plan.kind === 'scan'
    ? plan.table.partitions.some(isLive)
    : plan.isLive === true || plan.inputs.some(restsOnEvents),
);

/** Whether events pass through it, and are gone unless what follows keeps them. */
export const passesEventsOn: (plan: Plan) => boolean = perNode((plan) => {
  if (plan.kind === 'scan') return restsOnEvents(plan);
  if (plan.kind === 'join') return plan.method.kind === 'hash' && passesEventsOn(plan.inputs[0]);
  return ['filter', 'project', 'union'].includes(plan.kind) && plan.inputs.some(passesEventsOn);
});

/** Whether it reads a stream that has shown no value, and so may have any column. */
export const restsOnSilence: (plan: Plan) => boolean = perNode((plan) => {
  if (plan.kind === 'states') return plan.isSilent === true;
  if (plan.kind !== 'scan') return plan.inputs.some(restsOnSilence);
  return restsOnEvents(plan) && plan.table.fields.every(({ type }) => type.kind === 'null');
});
