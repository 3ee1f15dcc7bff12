import { BINARY, type DataType } from '@ballpark/core';
import { distinctNames } from '../column-names.js';
import { MOST_NESTING, tooDeep } from '../nested-limits.js';
import { unsupported } from '../damage.js';
import type { FlatTable } from './flatbuffer.js';
import { integerLayout, layoutFor } from './layout-of-type.js';
import { takesBytes, type Layout, type NamedLayout } from './layout.js';

/** A place in the three lists of a record batch, which follow the schema depth first. */
export interface Cursor {
  node: number;
  /** Not counting the buffers that views point into, whose number differs by batch. */
  buffer: number;
  views: number;
}

/** A column at the top of a file's schema. */
export interface FileColumn {
  /** `binary` stands in for a type that cannot be read. */
  readonly type: DataType;
  readonly layout: Layout;
  readonly first: Readonly<Cursor>;
}

/** What each record batch is held against. */
export interface BatchShape {
  /** The place after the last column. */
  readonly end: Readonly<Cursor>;
  readonly takesBytes: boolean;
}

export interface FileSchema {
  readonly columns: ReadonlyMap<string, FileColumn>;
  readonly shape: BatchShape;
  readonly warnings: readonly string[];
}

const SCHEMA = { endianness: 0, fields: 1 };
const FIELD = { name: 0, typeNumber: 2, type: 3, dictionary: 4, children: 5 };
const ENCODING = { id: 0, indexType: 1 };
/** As the format numbers them. Version 4 came with Arrow 0.8. */
const [VERSION_4, VERSION_5] = [3, 4];
// Fields may share a name's bytes, so a sound schema can spell out more than its own size.
const MOST_SHARING = 16;

function fieldsOf(schema: FlatTable, version: number): NamedLayout[] {
  let budget = MOST_SHARING * schema.byteLength;
  const fieldOf = (field: FlatTable, depth: number): NamedLayout => {
    const name = field.text(FIELD.name);
    budget -= 4 * MOST_SHARING + name.length;
    if (budget < 0) throw new Error('it has more columns than its bytes can describe');
    if (depth > MOST_NESTING) throw tooDeep();
    const members = field.tables(FIELD.children).map((child) => fieldOf(child, depth + 1));
    const layoutOf = layoutFor(field.integer(FIELD.typeNumber, 8));
    const entries = layoutOf(field.requiredTable(FIELD.type), members, version < VERSION_5);
    const encoding = field.table(FIELD.dictionary);
    if (!encoding) return { name, layout: entries };
    const codes = integerLayout(encoding.table(ENCODING.indexType));
    const signed = codes.type.kind === 'integer' && codes.type.signed;
    const dictionary = { id: encoding.integer(ENCODING.id, 64), entries, signed };
    const obstacle = codes.obstacle ?? entries.obstacle;
    return { name, layout: { ...codes, type: entries.type, dictionary, obstacle } };
  };
  return schema.tables(SCHEMA.fields).map((field) => fieldOf(field, 0));
}

function skip({ kind, bufferCount, children }: Layout, cursor: Cursor): void {
  cursor.node++;
  cursor.buffer += bufferCount;
  if (kind === 'views') cursor.views++;
  for (const child of children) skip(child, cursor);
}

export function parseSchema(schema: FlatTable, version: number): FileSchema {
  if (version < VERSION_4) throw unsupported('The format of Arrow before 0.8');
  if (schema.integer(SCHEMA.endianness, 16) !== 0) throw unsupported('Big-endian Arrow');
  const fields = fieldsOf(schema, version);
  const { names, warnings } = distinctNames(fields.map(({ name }) => name));
  const columns = new Map<string, FileColumn>();
  const cursor: Cursor = { node: 0, buffer: 0, views: 0 };
  for (const [i, { layout }] of fields.entries()) {
    columns.set(names[i], {
      type: layout.obstacle ? BINARY : layout.type,
      layout,
      first: { ...cursor },
    });
    skip(layout, cursor);
  }
  const shape = { end: cursor, takesBytes: fields.some(({ layout }) => takesBytes(layout)) };
  return { columns, shape, warnings };
}
