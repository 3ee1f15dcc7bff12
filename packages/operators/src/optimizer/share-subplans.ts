import { columnNode } from '../binding/nodes.js';
import { passesEventsOn } from '../plan/arrival.js';
import { kindOf } from '../plan/kinds.js';
import type { Plan } from '../plan/plan.js';
import { projectNode } from '../plan/project-node.js';
import { sharedNode } from '../plan/shared-node.js';
import { withInputs } from './rewrite.js';
import { signer } from './signatures.js';
import { estimateOf } from './statistics/estimate.js';

// A shared plan's rows are kept, which only pays if it has dropped most of those that it read.
const MOST_SHARE_KEPT = 1 / 16;

/** Whether something waits for a node's end, and whether it must stay in the tasks of its scan. */
interface Position {
  readonly isAwaited: boolean;
  readonly isPinned: boolean;
}

function positionOfInput(node: Plan, input: number, { isAwaited, isPinned }: Position): Position {
  const needsPartitions =
    node.kind === 'map' ||
    (node.kind === 'join' && node.method.kind === 'merge') ||
    (node.kind === 'aggregate' && node.clustered !== undefined);
  if (needsPartitions) return { isAwaited, isPinned: true };
  return kindOf(node).awaits?.(node, input)
    ? { isAwaited: true, isPinned: false }
    : { isAwaited, isPinned };
}

function isWorthKeeping(node: Plan, { isAwaited, isPinned }: Position): boolean {
  if (isPinned || !['filter', 'join', 'aggregate'].includes(node.kind)) return false;
  if (passesEventsOn(node)) return false;
  const { rows, scanned } = estimateOf(node);
  // Scans that stream at the same time share their decoding anyway.
  if (node.kind === 'filter' && !isAwaited) return false;
  return (
    (node.kind === 'aggregate' && !node.clustered) ||
    rows <= scanned * (isAwaited ? 1 : MOST_SHARE_KEPT)
  );
}

/** Stops at the first table, or shared plan, that it meets again. */
function scansTwice(node: Plan, seen: Set<object>): boolean {
  const source = node.kind === 'scan' ? node.table : node.kind === 'shared' && node.token;
  if (source && seen.size === seen.add(source).size) return true;
  return node.inputs.some((input) => scansTwice(input, seen));
}

/** Runs parts of a plan that compute the same rows once, whatever their columns are called. */
export function shareSubplans(root: Plan): Plan {
  if (!scansTwice(root, new Set())) return root;
  const signatureOf = signer();
  // Waiting for a plan would take away its estimates, so an awaited one is not shared with one that streams.
  const keyOf = (node: Plan, { isAwaited }: Position): string =>
    `${signatureOf(node).rows} ${isAwaited}`;
  const columnsIn = (source: Plan, node: Plan): number[] => {
    const offered = source.schema.map(({ name }) => signatureOf(source).columns.get(name));
    return node.schema.map(({ name }) => offered.indexOf(signatureOf(node).columns.get(name)));
  };

  const firsts = new Map<string, Plan>();
  const repeated = new Set<Plan>();
  const sourceOf = (node: Plan, position: Position): Plan | undefined => {
    const first = isWorthKeeping(node, position) ? firsts.get(keyOf(node, position)) : undefined;
    return first && !columnsIn(first, node).includes(-1) ? first : undefined;
  };
  const entered = new Set<Plan>();
  const count = (node: Plan, position: Position): void => {
    const source = sourceOf(node, position);
    if (source) return void repeated.add(source);
    if (node.kind === 'shared' && entered.size === entered.add(node).size) return;
    if (isWorthKeeping(node, position) && !firsts.has(keyOf(node, position)))
      firsts.set(keyOf(node, position), node);
    node.inputs.forEach((input, i) => count(input, positionOfInput(node, i, position)));
  };

  const done = new Map<Plan, Plan>();
  const once = (node: Plan, make: () => Plan): Plan =>
    done.get(node) ?? (done.set(node, make()).get(node) as Plan);
  const replace = (node: Plan, position: Position): Plan => {
    const rebuilt = (each: Plan): Plan =>
      withInputs(
        each,
        each.inputs.map((input, i) => replace(input, positionOfInput(each, i, position))),
      );
    if (node.kind === 'shared') return once(node, () => rebuilt(node));
    const source = sourceOf(node, position);
    if (!source || !repeated.has(source)) return rebuilt(node);
    const shared = once(source, () => sharedNode(rebuilt(source)));
    const places = columnsIn(source, node);
    return projectNode(
      shared,
      node.schema.map(({ name }, i) => ({ name, expr: columnNode(shared.schema[places[i]]) })),
    );
  };

  const top = { isAwaited: false, isPinned: false };
  count(root, top);
  return repeated.size > 0 ? replace(root, top) : root;
}
