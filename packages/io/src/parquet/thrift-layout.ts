import { STRUCT, type Thrift } from './thrift.js';

type Reader = (thrift: Thrift, type: number) => unknown;

export const INTEGER: Reader = (thrift, type) => thrift.integer(type);
export const FLAG: Reader = (thrift, type) => thrift.flag(type);
export const BYTES: Reader = (thrift, type) => thrift.binary(type);
export const PRESENCE: Reader = (thrift, type) => thrift.skip(type) ?? true;

export function enumOf(names: readonly string[]): Reader {
  return (thrift, type) => names[thrift.integer(type) ?? -1];
}

/** Reads the fields with the given numbers. Damage can leave out any of them, whatever `Value` says. */
export function structOf<Value>(
  layout: Readonly<Record<number, readonly [name: keyof Value, read: Reader]>>,
): (thrift: Thrift, type?: number) => Value | undefined {
  return (thrift, type = STRUCT) => {
    const value: Partial<Record<keyof Value, unknown>> = {};
    const isStruct = thrift.struct(type, (id, fieldType) => {
      const field = layout[id];
      if (field) value[field[0]] = field[1](thrift, fieldType);
      else thrift.skip(fieldType);
    });
    return isStruct && (value as Value);
  };
}
