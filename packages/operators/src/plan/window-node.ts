import {
  describeCall,
  describeExpr,
  describeName,
  firstRepeated,
  invalidArgument,
  quote,
  type Bound,
  type BoundSortKey,
} from '@ballpark/core';
import { expectOrderable } from '../binding/coerce.js';
import { listed } from '../memory/messages.js';
import { flowFrom } from '../runtime/flow.js';
import { withinOrder } from '../windows/bind-window-call.js';
import { usesFrame } from '../windows/functions.js';
import { outputFields } from '../windows/output-fields.js';
import { windowStage } from '../windows/window-stage.js';
import {
  columnsReadBy,
  isUnbounded,
  keysOf,
  type NamedWindowCall,
  type Window,
} from '../windows/window.js';
import { degreeOf, unclustered } from './fields.js';
import { namesOf, type NodeKind, type Plan, type PlanNode } from './plan.js';
import { describeKey } from './sort-node.js';

/** Adds columns that depend on other rows of a row's partition. The rows keep their order. */
export interface WindowNode extends PlanNode, Window {
  readonly kind: 'window';
}

export function windowNode(
  input: Plan,
  partitionBy: readonly Bound[],
  orderBy: readonly BoundSortKey[],
  given: readonly NamedWindowCall[],
  lastPlace?: number,
): WindowNode {
  for (const key of keysOf({ partitionBy, orderBy })) expectOrderable("A window's key", key);
  const repeated = firstRepeated([...namesOf(input.schema), ...namesOf(given)]);
  if (repeated !== undefined)
    throw invalidArgument(`A window would give two columns called ${quote(repeated)}.`);
  const outputs = given.map(({ name, call }) => {
    const inputDegree = call.args.length > 0 ? degreeOf(call.args[0], input) : 0;
    return { name, call: { ...withinOrder(call, orderBy), inputDegree } };
  });
  const window = { partitionBy, orderBy, outputs, lastPlace };
  return Object.freeze({
    kind: 'window',
    inputs: [input],
    schema: [...unclustered(input.schema), ...outputFields(input, window)],
    isAppendOnly: false,
    primaryKey: input.primaryKey,
    ...window,
  });
}

function describeOffset(offset: number): string {
  if (offset === 0) return 'current row';
  const distance = Number.isFinite(offset) ? Math.abs(offset) : 'unbounded';
  return `${distance} ${offset < 0 ? 'preceding' : 'following'}`;
}

function describeOutput({ name, call }: NamedWindowCall): string {
  const { unit, start, end } = call.frame;
  const text = `${describeName(name)} = ${describeCall(call)}`;
  if (!usesFrame(call) || isUnbounded(call.frame)) return text;
  return `${text} over ${unit} ${describeOffset(start)} to ${describeOffset(end)}`;
}

function clause(label: string, items: readonly string[]): string {
  return items.length > 0 ? ` ${label}${items.join(', ')}` : '';
}

export const windowKind: NodeKind<WindowNode> = {
  rebuild: ({ partitionBy, orderBy, outputs, lastPlace }, [input]) =>
    outputs.length > 0 ? windowNode(input, partitionBy, orderBy, outputs, lastPlace) : input,
  prune: (node, needed) => {
    const [input] = node.inputs;
    const outputs = node.outputs.filter(({ name }) => needed.includes(name));
    const pruned = { ...node, outputs };
    const passed = namesOf(input.schema).filter((name) => needed.includes(name));
    if (outputs.length === 0) return { node: pruned, needs: [passed] };
    // The key finds each row of estimates again in the replicates.
    const key = input.isAppendOnly ? [] : (input.primaryKey ?? []);
    return { node: pruned, needs: [[...passed, ...columnsReadBy(pruned), ...key]] };
  },
  expressions: (node) => [...keysOf(node), ...node.outputs.flatMap(({ call }) => call.args)],
  keepsColumns: true,
  lower: (node, lowering) => flowFrom(node, windowStage(node.inputs[0], node, lowering)),
  describe: ({ partitionBy, orderBy, outputs, lastPlace }) =>
    'window' +
    clause('', outputs.map(describeOutput)) +
    clause('by ', partitionBy.map(describeExpr)) +
    clause('order by ', orderBy.map(describeKey)) +
    (lastPlace ? ` up to place ${lastPlace}` : ''),
  memoryUser: ({ partitionBy, orderBy, outputs }) => ({
    name:
      `the window ${listed(outputs.map(({ call }) => describeCall(call)))}` +
      clause('by ', partitionBy.map(describeExpr)) +
      clause('order by ', orderBy.map(describeKey)),
    advice: 'Filter or aggregate first, select fewer columns',
  }),
  behaviour: () => 'revises: a new row may change the values of the others',
};
