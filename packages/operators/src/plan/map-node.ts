import { defer } from 'rxjs';
import {
  describeName,
  frameOf,
  quote,
  type Clustering,
  type NamedType,
  type PlanField,
} from '@ballpark/core';
import { columnNode } from '../binding/nodes.js';
import { boundaryOf } from '../clustering/boundaries.js';
import { OpenGroups } from '../clustering/open-groups.js';
import type { Account } from '../memory/account.js';
import { withLink } from '../runtime/flow.js';
import type { Link } from '../runtime/link.js';
import { loadFunction, type MapPartitionStep } from '../steps/map-partition.js';
import { clusteringOf } from './fields.js';
import { namesOf, rowByRow, type NodeKind, type Plan, type PlanNode } from './plan.js';

export interface MapNode extends PlanNode {
  readonly kind: 'map';
  readonly step: MapPartitionStep;
  /** The column whose groups each call must see whole, and which the input is clustered by. */
  readonly wholeKey: NamedType | undefined;
}

export function mapNode(
  input: Plan,
  step: MapPartitionStep,
  wholeKey: NamedType | undefined,
): MapNode {
  // The function may have computed any output from any input.
  const isEstimate = input.schema.some(({ role }) => role === 'estimate');
  const schema = step.outputs.map(({ name, type }): PlanField => {
    const source = input.schema.find((field) => field.name === name);
    const role = source?.role === 'constant' || !isEstimate ? 'constant' : 'estimate';
    return {
      name,
      type,
      role,
      degree: source?.degree ?? 0,
      isAggregated: source?.isAggregated ?? isEstimate,
    };
  });
  return Object.freeze({
    kind: 'map',
    inputs: [input],
    schema,
    isAppendOnly: input.isAppendOnly,
    step,
    wholeKey,
  });
}

function wholeGroupsLink(input: Plan, wholeKey: NamedType, account: Account): Link {
  const key = columnNode(wholeKey);
  const clustering = clusteringOf(key, input) as Clustering;
  return {
    stepAt: ({ partition }) => ({
      kind: 'holdOpenGroups',
      boundary: partition === undefined ? undefined : boundaryOf(key, clustering, partition),
    }),
    createKeeper: () =>
      new OpenGroups(clustering, (batches) => frameOf(input.schema, batches), account),
  };
}

export const mapKind: NodeKind<MapNode> = {
  rebuild: (node, [input]) => mapNode(input, node.step, node.wholeKey),
  prune: (node) => ({ node, needs: [namesOf(node.step.inputs)] }),
  keepsColumns: true,
  lower: ({ inputs: [input], step, wholeKey }, { lower, openAccount }) => {
    const rows = wholeKey
      ? withLink(lower(input), wholeGroupsLink(input, wholeKey, openAccount()))
      : lower(input);
    const isLocal = typeof step.mapper === 'function';
    // Groups that were held back meet the function on the calling thread, so a module loads there too.
    const ready = isLocal ? undefined : defer(() => loadFunction(step.mapper));
    return withLink(rows, { stepAt: () => step, isLocal, isUnrepeatable: true, ready });
  },
  describe: ({ step: { mapper }, wholeKey }) =>
    `map partitions with ${typeof mapper === 'function' ? 'a function, on the calling thread' : quote(mapper.url)}` +
    (wholeKey ? `, in whole groups of ${describeName(wholeKey.name)}` : ''),
  memoryUser: ({ wholeKey }) => ({
    name: `the whole groups of ${describeName(wholeKey?.name ?? '')} that mapPartitions waits for`,
    advice: "Select fewer columns, read with order: 'file'",
  }),
  behaviour: rowByRow,
};
