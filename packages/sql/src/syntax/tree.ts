import type { Node } from 'libpg-query';

type KeysOf<Union> = Union extends unknown ? keyof Union : never;

export type NodeKind = KeysOf<Node>;
export type Body<Kind extends NodeKind> = Extract<Node, Record<Kind, unknown>>[Kind];

export function kindOf(node: Node): NodeKind {
  return Object.keys(node)[0] as NodeKind;
}

/** What a node holds, if it is of this kind. */
export function bodyOf<Kind extends NodeKind>(
  kind: Kind,
  node: Node | undefined,
): Body<Kind> | undefined {
  return (node as Partial<Record<Kind, Body<Kind>>> | undefined)?.[kind];
}

export function bodiesOf<Kind extends NodeKind>(
  kind: Kind,
  nodes: readonly Node[] = [],
): Body<Kind>[] {
  return nodes.map((node) => bodyOf(kind, node)).filter((body) => body !== undefined);
}

export function stringsOf(nodes: readonly Node[] | undefined): string[] {
  return bodiesOf('String', nodes).map(({ sval = '' }) => sval);
}

/** The name of a function, type or operator, without its schema. */
export function lastNameOf(nodes: readonly Node[] | undefined): string {
  return (stringsOf(nodes).at(-1) ?? '').toLowerCase();
}

export function childrenOf(part: object): object[] {
  return Object.values(part).filter((child) => typeof child === 'object' && child !== null);
}

/** The token that stands for a node, or failing that, for the first of its parts. */
export function locationOf(part: object | undefined): number | undefined {
  if (!part) return undefined;
  if ('location' in part && typeof part.location === 'number') return part.location;
  for (const child of childrenOf(part)) {
    const location = locationOf(child);
    if (location !== undefined) return location;
  }
  return undefined;
}

/** The first token that any part of a node stands for. */
export function startOf(part: object): number {
  const own = 'location' in part && typeof part.location === 'number' ? part.location : Infinity;
  return childrenOf(part).reduce((first: number, child) => Math.min(first, startOf(child)), own);
}

/** The dotted names of the columns that a part of the tree uses, outside its subqueries. */
export function columnNamesIn(part: object): string[][] {
  if ('SelectStmt' in part) return [];
  const reference = bodyOf('ColumnRef', part as Node);
  return reference ? [stringsOf(reference.fields)] : childrenOf(part).flatMap(columnNamesIn);
}

/** Whether a part of the tree has a node that passes the test, not counting those in its subqueries. */
export function hasNode(part: object | undefined, test: (node: Node) => unknown): boolean {
  if (!part || 'SelectStmt' in part) return false;
  return Boolean(test(part as Node)) || childrenOf(part).some((child) => hasNode(child, test));
}

export function hasSubquery(node: Node): boolean {
  return hasNode(node, (part) => 'SubLink' in part);
}

/** The conditions that AND joins. */
export function conditionsOf(node: Node | undefined): Node[] {
  const logic = bodyOf('BoolExpr', node);
  if (logic?.boolop === 'AND_EXPR') return (logic.args ?? []).flatMap(conditionsOf);
  return node ? [node] : [];
}

/** The items of a bracketed list such as `(a, b)`, or the node itself. */
export function itemsOf(node: Node | undefined): Node[] {
  return bodyOf('RowExpr', node)?.args ?? bodyOf('List', node)?.items ?? (node ? [node] : []);
}
