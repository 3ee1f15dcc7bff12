import { identityOf } from '@ballpark/core';
import { isOver } from '../plan/conditions.js';
import type { Plan } from '../plan/plan.js';
import { windowNode, type WindowNode } from '../plan/window-node.js';

function layoutOf({ partitionBy, orderBy }: WindowNode): string {
  const order = orderBy.map(({ expr, descending, nullsFirst }) => [
    identityOf(expr),
    descending,
    nullsFirst,
  ]);
  return JSON.stringify([partitionBy.map(identityOf), order]);
}

/** Functions over the same partitions in the same order share one sort. */
export function mergeWindows(node: Plan): Plan | undefined {
  const [input] = node.inputs;
  if (node.kind !== 'window' || input.kind !== 'window' || layoutOf(node) !== layoutOf(input))
    return undefined;
  const [rows] = input.inputs;
  if (!node.outputs.every(({ call }) => call.args.every((arg) => isOver(arg, rows))))
    return undefined;
  return windowNode(rows, node.partitionBy, node.orderBy, [...input.outputs, ...node.outputs]);
}
