import { columnsOf, findField, type PlanField } from '@ballpark/core';
import type { Plan } from '../plan/plan.js';
import { countsRows, hasFixedWidth } from './doubts.js';
import { isPerPartition } from './functions.js';
import { partitionAggregate } from './partition-aggregate.js';
import { rankings } from './rankings.js';
import { keysOf, type Window, type WindowCall } from './window.js';

/** A sum over all groups up to some point stands for no further ones, unlike a group's own total. */
function degreeOfCall(call: WindowCall): number {
  const { name, inputDegree = 0 } = call;
  if (countsRows(call) || Object.hasOwn(rankings, name)) return 0;
  if (name === 'sum' && !hasFixedWidth(call)) return 0;
  return name === 'variance' ? 2 * inputDegree : inputDegree;
}

/** What the planner knows about a window's outputs. */
export function outputFields(input: Plan, window: Window): PlanField[] {
  const ofGroups = partitionAggregate(input, window).schema;
  return window.outputs.map(({ name, call }): PlanField => {
    if (isPerPartition(call)) return { ...findField(ofGroups, name), degree: 0 };
    const sources = [...keysOf(window), ...call.args].flatMap(columnsOf);
    return {
      name,
      type: call.type,
      role: 'estimate',
      degree: degreeOfCall(call),
      isAggregated: sources.some((source) => findField(input.schema, source).isAggregated),
      limit: countsRows(call) ? 'not negative' : undefined,
    };
  });
}
