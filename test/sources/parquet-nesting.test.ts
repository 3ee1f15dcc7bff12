import { expect, test } from '@jest/globals';
import { readParquet } from 'ballpark';
import fc from 'fast-check';
import type { FieldRepetitionType } from 'hyparquet';
import type { SchemaElement } from 'hyparquet-writer';
import { dataPage, handmadeFile, int32s, levels, type Leaf } from './handmade.js';
import { useWorkspace, valuesOf } from './support.js';

const { write } = await useWorkspace();

interface Node {
  readonly repetition: FieldRepetitionType;
  /** None for a leaf. Each is named after its position. */
  readonly children: readonly Node[];
}

interface Entry {
  readonly repetition: number;
  readonly definition: number;
  readonly value?: number;
}

function nodes(depth: number): fc.Arbitrary<Node> {
  return fc.record({
    repetition: fc.constantFrom<FieldRepetitionType>('REQUIRED', 'OPTIONAL', 'REPEATED'),
    children: depth === 0 ? fc.constant([]) : fc.array(nodes(depth - 1), { maxLength: 2 }),
  });
}

function valuesFor({ repetition, children }: Node): fc.Arbitrary<unknown> {
  const members = Object.fromEntries(children.map((child, i) => [`m${i}`, valuesFor(child)]));
  const one: fc.Arbitrary<unknown> = children.length > 0 ? fc.record(members) : fc.integer();
  if (repetition === 'REPEATED') return fc.array(one, { maxLength: 2 });
  return repetition === 'OPTIONAL' ? fc.option(one, { freq: 3 }) : one;
}

function schemaOf({ repetition: repetition_type, children }: Node, name: string): SchemaElement[] {
  if (children.length === 0) return [{ name, repetition_type, type: 'INT32' }];
  const members = children.flatMap((child, i) => schemaOf(child, `m${i}`));
  return [{ name, repetition_type, num_children: children.length }, ...members];
}

type Path = readonly (readonly [name: string, repetition: FieldRepetitionType])[];

function pathsOf({ repetition, children }: Node, name: string): Path[] {
  const tails = children.length > 0 ? children.flatMap((c, i) => pathsOf(c, `m${i}`)) : [[]];
  return tails.map((tail) => [[name, repetition], ...tail]);
}

/** The levels and values that a parent's value gives one leaf, by the rules of the format. */
function shred(parent: unknown, path: Path, at: Entry, listsAbove = 0): Entry[] {
  if (path.length === 0) return [{ ...at, value: parent as number }];
  const [[name, kind], ...rest] = path;
  const value = (parent as Record<string, unknown>)[name];
  if (kind === 'REQUIRED') return shred(value, rest, at, listsAbove);
  const items = kind === 'REPEATED' ? (value as unknown[]) : value === null ? [] : [value];
  if (items.length === 0) return [at];
  const lists = listsAbove + Number(kind === 'REPEATED');
  return items.flatMap((item, i) => {
    const repetition = i === 0 ? at.repetition : lists;
    return shred(item, rest, { repetition, definition: at.definition + 1 }, lists);
  });
}

function leafOf(rows: readonly unknown[], path: Path, pageSize: number): Leaf {
  const entries = rows.flatMap((x) => shred({ x }, path, { repetition: 0, definition: 0 }));
  const kinds = path.map(([, kind]) => kind);
  const pages = Array.from({ length: Math.ceil(entries.length / pageSize) }, (_, i) => {
    const own = entries.slice(i * pageSize, (i + 1) * pageSize);
    return dataPage(
      own.length,
      'PLAIN',
      kinds.includes('REPEATED') ? levels(...own.map((entry) => entry.repetition)) : [],
      kinds.some((kind) => kind !== 'REQUIRED') ? levels(...own.map((e) => e.definition)) : [],
      int32s(...own.flatMap(({ value }) => value ?? [])),
    );
  });
  return { path: path.map(([name]) => name), pages };
}

test('any nesting of required, optional and repeated groups reads back, however it is paged', async () => {
  const tables = nodes(3).chain((node) =>
    fc.tuple(fc.constant(node), fc.array(valuesFor(node), { minLength: 1, maxLength: 5 })),
  );
  await fc.assert(
    fc.asyncProperty(tables, fc.integer({ min: 1, max: 6 }), async ([node, rows], pageSize) => {
      const leaves = pathsOf(node, 'x').map((path) => leafOf(rows, path, pageSize));
      const file = handmadeFile(schemaOf(node, 'x'), rows.length, ...leaves);
      const edf = readParquet(write('nested.parquet', file));
      expect(await valuesOf(edf, { partitionRows: 3 })).toEqual(rows);
    }),
    { seed: 1, numRuns: 200 },
  );
});
