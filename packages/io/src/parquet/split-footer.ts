import { RowGroup } from './row-groups.js';
import { STRUCT, Thrift } from './thrift.js';

/** A footer ends with its length and the magic number. */
export const TAIL_BYTES = 8;
const ROW_GROUPS_FIELD = 4;

/**
 * A footer's row groups, and a footer that has all but them. The latter is proved to end within its
 * bytes, since hyparquet would set aside a list of whatever length is stated.
 */
export function splitFooter(footer: Uint8Array): [rowGroups: RowGroup[], rest: Uint8Array] {
  const thrift = new Thrift(footer.subarray(0, -TAIL_BYTES), 0);
  let found: { groups: RowGroup[]; start: number; end: number } | undefined;
  thrift.struct(STRUCT, (id, type) => {
    if (id !== ROW_GROUPS_FIELD) return thrift.skip(type);
    const start = thrift.at;
    const groups = thrift.list(type, () => new RowGroup(footer, thrift));
    found = groups && { groups, start, end: thrift.at };
  });
  if (!found) throw new Error('it has no list of row groups');
  const { groups, start, end } = found;
  const rest = new Uint8Array(start + 1 + footer.length - end);
  rest.set(footer.subarray(0, start));
  // The header of a list of no structs.
  rest[start] = STRUCT;
  rest.set(footer.subarray(end), start + 1);
  new DataView(rest.buffer).setUint32(rest.length - TAIL_BYTES, rest.length - TAIL_BYTES, true);
  return [groups, rest];
}
