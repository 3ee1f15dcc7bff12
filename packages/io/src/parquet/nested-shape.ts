import type { SchemaTree } from 'hyparquet';
import type { DataType, Scalar, TypeOf } from '@ballpark/core';
import type { LeafCursor } from './nested-leaf.js';
import type { Depths } from './page-parts.js';
import type { Leaf } from './plain-values.js';
import { annotationOf, leafType } from './schema.js';

/** A schema node's type, and how to put its values together from the levels of its leaves. */
export interface NestedShape {
  readonly type: DataType;
  /** In the order of their chunks. */
  readonly leaves: readonly (Leaf & { readonly depths: Depths })[];
  /** Given a cursor for each leaf, a function that gives one value after another. */
  reader(cursors: readonly LeafCursor[]): () => Scalar;
}

type ShapeOf = (node: SchemaTree, depths: Depths) => NestedShape;

/** Passes over a null or an empty list, which takes one level in each leaf. */
function skipsAbsent(cursors: readonly LeafCursor[], { definition }: Depths): boolean {
  if (cursors[0].definition >= definition) return false;
  for (const cursor of cursors) cursor.take();
  return true;
}

function optional(present: NestedShape, depths: Depths): NestedShape {
  return {
    ...present,
    reader: (cursors) => {
      const read = present.reader(cursors);
      return () => (skipsAbsent(cursors, depths) ? null : read());
    },
  };
}

function listOf(item: NestedShape, depths: Depths): NestedShape {
  const { repetition, definition } = depths;
  const continues = (cursor: LeafCursor): boolean =>
    cursor.repetition === repetition && cursor.definition >= definition;
  return {
    type: { kind: 'list', item: item.type },
    leaves: item.leaves,
    reader: (cursors) => {
      const read = item.reader(cursors);
      return () => {
        if (skipsAbsent(cursors, depths)) return [];
        const items = [read()];
        while (cursors[0].repetition === repetition) {
          if (!cursors.every(continues)) throw new Error('an item belongs to no list');
          items.push(read());
        }
        return items;
      };
    },
  };
}

/** A node's occurrences within one of its parent's. */
function occurrencesOf(node: SchemaTree, above: Depths, single: ShapeOf): NestedShape {
  const { repetition_type: kind = 'REQUIRED' } = node.element;
  if (kind === 'REQUIRED') return single(node, above);
  const depths = {
    repetition: above.repetition + Number(kind === 'REPEATED'),
    definition: above.definition + 1,
  };
  return (kind === 'REPEATED' ? listOf : optional)(single(node, depths), depths);
}

const structOf: ShapeOf = ({ children }, depths) => {
  const members = children.map((child) => shapeOf(child, depths));
  const fields = members.map(({ type }, i) => ({ name: children[i].element.name, type }));
  return {
    type: { kind: 'struct', fields },
    leaves: members.flatMap(({ leaves }) => leaves),
    reader: (cursors) => {
      let at = 0;
      const readers = members.map(({ reader, leaves }) =>
        reader(cursors.slice(at, (at += leaves.length))),
      );
      return () => readers.map((read) => read());
    },
  };
};

/** By the format's rules for older writers, the repeated level is sometimes the item itself. */
function itemOf(list: SchemaTree): ShapeOf {
  return (repeated, depths) => {
    const { children, element } = repeated;
    const isItem =
      children.length !== 1 ||
      children[0].element.repetition_type === 'REPEATED' ||
      element.name === 'array' ||
      element.name === `${list.element.name}_tuple`;
    return isItem ? singleShapeOf(repeated, depths) : shapeOf(children[0], depths);
  };
}

/** The shape of one occurrence of a node. */
const singleShapeOf: ShapeOf = (node, depths) => {
  const { children, element } = node;
  if (children.length === 0) {
    const type = leafType(element);
    return {
      type,
      leaves: [{ element, type, depths }],
      reader:
        ([cursor]) =>
        () =>
          cursor.take(),
    };
  }
  const [repeated] = children;
  const annotation = annotationOf(element);
  if (children.length > 1 || repeated.element.repetition_type !== 'REPEATED')
    return structOf(node, depths);
  if (annotation.startsWith('MAP') && repeated.children.length === 2) {
    const pairs = occurrencesOf(repeated, depths, structOf);
    const [key, value] = ((pairs.type as TypeOf<'list'>).item as TypeOf<'struct'>).fields;
    return { ...pairs, type: { kind: 'map', key: key.type, value: value.type } };
  }
  const isList = annotation === 'LIST' || annotation.startsWith('MAP');
  return isList ? occurrencesOf(repeated, depths, itemOf(node)) : structOf(node, depths);
};

export function shapeOf(
  node: SchemaTree,
  above: Depths = { repetition: 0, definition: 0 },
): NestedShape {
  return occurrencesOf(node, above, singleShapeOf);
}
