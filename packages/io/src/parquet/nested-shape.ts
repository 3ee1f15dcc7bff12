import type { SchemaTree } from 'hyparquet';
import type { DataType, Scalar } from '@ballpark/core';
import { annotationOf, leafType } from './schema.js';

/**
 * A schema node's type, and how to get its value from the plain groups and repetitions that the file
 * holds. A group arrives as an object with a `memberKey` for each of its children.
 */
export interface NestedShape {
  readonly type: DataType;
  convert(assembled: unknown): Scalar;
}

type Group = Readonly<Record<string, unknown>>;

/** Not the bare position, since objects with numeric keys are several times as slow to assemble. */
export function memberKey(position: number): string {
  return `m${position}`;
}

function shape<Given>(type: DataType, convert: (present: Given) => Scalar): NestedShape {
  return {
    type,
    convert: (value) => (value === null || value === undefined ? null : convert(value as Given)),
  };
}

function listOf(item: NestedShape): NestedShape {
  return shape<unknown[]>({ kind: 'list', item: item.type }, (items) => items.map(item.convert));
}

function onlyChildOf(child: NestedShape): NestedShape {
  const key = memberKey(0);
  return shape<Group>(child.type, (group) => child.convert(group[key]));
}

function structOf(node: SchemaTree): NestedShape {
  const members = node.children.map(shapeOf);
  const fields = members.map(({ type }, i) => ({ name: node.children[i].element.name, type }));
  const keys = members.map((_, i) => memberKey(i));
  return shape<Group>({ kind: 'struct', fields }, (group) =>
    members.map((member, i) => member.convert(group[keys[i]])),
  );
}

/** By the format's rules for older writers, the repeated level is sometimes the item itself. */
function itemOf(list: SchemaTree, repeated: SchemaTree): NestedShape {
  const { children, element } = repeated;
  const isItem =
    children.length !== 1 ||
    children[0].element.repetition_type === 'REPEATED' ||
    element.name === 'array' ||
    element.name === `${list.element.name}_tuple`;
  return isItem ? singleShapeOf(repeated) : onlyChildOf(shapeOf(children[0]));
}

/** The shape of one occurrence of a node. */
function singleShapeOf(node: SchemaTree): NestedShape {
  const { children, element } = node;
  if (children.length === 0) return shape<Scalar>(leafType(element), (scalar) => scalar);
  const [repeated] = children;
  const annotation = annotationOf(element);
  if (children.length > 1 || repeated.element.repetition_type !== 'REPEATED') return structOf(node);
  if (annotation.startsWith('MAP') && repeated.children.length === 2) {
    const [key, value] = repeated.children.map((child) => shapeOf(child).type);
    return { ...onlyChildOf(listOf(structOf(repeated))), type: { kind: 'map', key, value } };
  }
  const isList = annotation === 'LIST' || annotation.startsWith('MAP');
  return isList ? onlyChildOf(listOf(itemOf(node, repeated))) : structOf(node);
}

export function shapeOf(node: SchemaTree): NestedShape {
  const single = singleShapeOf(node);
  return node.element.repetition_type === 'REPEATED' ? listOf(single) : single;
}
