import { BallparkError, quote, type DataType, type NamedType, type TypeOf } from '@ballpark/core';
import type { SchemaElement } from './library.js';

/** One move from a column's value towards a leaf's: through a level, or to a member by its position. */
export type Step = 'OPTIONAL' | 'REQUIRED' | 'REPEATED' | number;

export interface Leaf {
  readonly path: readonly string[];
  readonly steps: readonly Step[];
  readonly element: SchemaElement;
  readonly type: DataType;
  /** Differs from `type` for seconds, which Parquet does not have. */
  readonly storedType: DataType;
}

export interface Layout {
  readonly elements: SchemaElement[];
  readonly leaves: Leaf[];
}

type Storage = Omit<SchemaElement, 'name'>;
type Place = Pick<Leaf, 'path' | 'steps'>;

const UNITS = { s: 'MILLIS', ms: 'MILLIS', us: 'MICROS', ns: 'NANOS' } as const;
const MOST_INT32_DIGITS = 9;
const MOST_INT64_DIGITS = 18;

function decimalStorage({ precision, scale }: TypeOf<'decimal'>): Storage {
  const logical_type = { type: 'DECIMAL', precision, scale } as const;
  const digits: Storage = { converted_type: 'DECIMAL', logical_type, precision, scale };
  if (precision <= MOST_INT32_DIGITS) return { ...digits, type: 'INT32' };
  if (precision <= MOST_INT64_DIGITS) return { ...digits, type: 'INT64' };
  const type_length = Math.ceil((precision * Math.log2(10) + 1) / 8);
  return { ...digits, type: 'FIXED_LEN_BYTE_ARRAY', type_length };
}

function storageOf(type: DataType): Storage {
  switch (type.kind) {
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'integer': {
      // The older annotation only: the library gives the newer one's width the wrong Thrift type.
      const converted_type =
        `${type.signed ? '' : 'U'}INT_${type.bits}` as Storage['converted_type'];
      return { type: type.bits === 64 ? 'INT64' : 'INT32', converted_type };
    }
    case 'decimal':
      return decimalStorage(type);
    case 'float':
      return { type: type.bits === 32 ? 'FLOAT' : 'DOUBLE' };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case 'time':
    case 'timestamp': {
      const [unit, isTime] = [UNITS[type.unit], type.kind === 'time'];
      return {
        type: isTime && unit === 'MILLIS' ? 'INT32' : 'INT64',
        logical_type: { type: isTime ? 'TIME' : 'TIMESTAMP', unit, isAdjustedToUTC: false },
      };
    }
    case 'string':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'binary':
      return { type: 'BYTE_ARRAY' };
    default:
      return { type: 'INT32', logical_type: { type: 'NULL' } };
  }
}

function unsupported(what: string): BallparkError {
  return new BallparkError('UNSUPPORTED', `Parquet cannot hold ${what}.`);
}

/** The file's schema, and the leaves that each row group has a chunk for. */
export function layoutOf(fields: readonly NamedType[]): Layout {
  if (fields.length === 0) throw unsupported('a result without columns');
  const elements: SchemaElement[] = [{ name: 'schema', num_children: fields.length }];
  const leaves: Leaf[] = [];

  const enter = (parent: Place, element: SchemaElement): Place => {
    const { name, repetition_type = 'OPTIONAL' } = element;
    elements.push({ ...element, repetition_type });
    return { path: [...parent.path, name], steps: [...parent.steps, repetition_type] };
  };
  const member = ({ path, steps }: Place, at: number): Place => ({ path, steps: [...steps, at] });
  const add = (parent: Place, { name, type }: NamedType, isRequired = false): void => {
    const own = { name, repetition_type: isRequired ? 'REQUIRED' : 'OPTIONAL' } as const;
    const repeat = (kind: 'LIST' | 'MAP', inner: string, num_children: number): Place => {
      const annotated = { converted_type: kind, logical_type: { type: kind }, num_children: 1 };
      const outer = enter(parent, { ...own, ...annotated });
      return enter(outer, { name: inner, repetition_type: 'REPEATED', num_children });
    };
    if (type.kind === 'list') {
      add(repeat('LIST', 'list', 1), { name: 'element', type: type.item });
    } else if (type.kind === 'map') {
      const pair = repeat('MAP', 'key_value', 2);
      add(member(pair, 0), { name: 'key', type: type.key }, true);
      add(member(pair, 1), { name: 'value', type: type.value });
    } else if (type.kind === 'struct') {
      const struct = enter(parent, { ...own, num_children: type.fields.length });
      if (type.fields.length === 0)
        throw unsupported(`the struct without members in the column ${quote(struct.path[0])}`);
      type.fields.forEach((field, i) => add(member(struct, i), field));
    } else {
      const element = { ...own, ...storageOf(type) };
      const storedType: DataType =
        'unit' in type && type.unit === 's' ? { ...type, unit: 'ms' } : type;
      leaves.push({ ...enter(parent, element), element, type, storedType });
    }
  };
  for (const field of fields) add({ path: [], steps: [] }, field);
  return { elements, leaves };
}
