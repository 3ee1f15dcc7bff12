import { byteLengthOf, type Batch, type Column } from '@ballpark/core';
import { overRoom, type MemoryUser } from '../memory/messages.js';
import type { Link } from '../runtime/link.js';

/** How much a join may make of one partition. Plain data, since a task cannot ask the query's budget. */
export interface JoinRoom {
  readonly user: MemoryUser;
  readonly bytes: number;
  readonly limit: number;
}

// A thread's scratch memory holds this much anyway.
const LEAST_ROOM = 64e6;
// A cluster has more workers, but on other machines.
const MOST_SHARERS = 16;
const BYTES_PER_PAIR = 8;
const BYTES_PER_VALUE = 8;

/** The same link of a join, whose steps share the limit with the tasks that run beside them. */
export function withRoom(link: Link, user: MemoryUser, limit: number): Link {
  if (limit === Infinity) return link;
  return {
    ...link,
    stepAt: (place) => {
      const share = limit / Math.min(place.tasksAtOnce ?? 1, MOST_SHARERS);
      return { ...link.stepAt(place), room: { user, limit, bytes: Math.max(LEAST_ROOM, share) } };
    },
  };
}

function check(room: JoinRoom, rows: number, bytes: number): void {
  if (bytes > room.bytes) throw overRoom({ user: room.user, bytes }, rows, room.bytes, room.limit);
}

/** Before so many pairs are listed, and their columns gathered. */
export function checkRoomForPairs(room: JoinRoom, pairs: number, columns: number): void {
  check(room, pairs, pairs * (BYTES_PER_PAIR + columns * BYTES_PER_VALUE));
}

function copiedBytesOf(column: Column): number {
  return column.length * BYTES_PER_VALUE + (column.kind === 'bytes' ? byteLengthOf(column) : 0);
}

/** Before a task's rows are copied out of it, when each repeat of a text gets bytes of its own. */
export function checkRoomForCopy(room: JoinRoom, { length, columns }: Batch): void {
  const sizes = [...new Set(columns.values())].map(copiedBytesOf);
  check(
    room,
    length,
    sizes.reduce((sum, size) => sum + size, 0),
  );
}
