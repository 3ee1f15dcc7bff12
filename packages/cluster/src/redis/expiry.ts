import type { QueueBase } from 'bullmq';
import type { Redis } from 'ioredis';
import { LEASE_MS } from '../protocol.js';

const RENEW = `
local found = {}
for i, key in ipairs(KEYS) do found[i] = redis.call('PEXPIRE', key, ARGV[1]) end
return found`;

const WRITE_FIELD = `
redis.call('HSET', KEYS[1], ARGV[2], ARGV[3])
redis.call('PEXPIRE', KEYS[1], ARGV[1])`;

const PUSH = `
if KEYS[2] and redis.call('EXISTS', KEYS[2]) == 0 then return end
redis.call('RPUSH', KEYS[1], ARGV[2])
redis.call('PEXPIRE', KEYS[1], ARGV[1])`;

// BullMQ keeps these for good. Its locks, and its note of the last check for stalls, expire already.
const LASTING_QUEUE_KEYS = ['wait', 'active', 'stalled', 'marker', 'meta', 'id', 'events'];

export function keysOf(queue: Pick<QueueBase, 'toKey'>): string[] {
  return LASTING_QUEUE_KEYS.map((name) => queue.toKey(name));
}

/** Gives the keys a new lease of life, and says of each whether it exists. */
export async function renew(redis: Redis, keys: readonly string[]): Promise<boolean[]> {
  const found = (await redis.eval(RENEW, keys.length, [...keys, LEASE_MS] as string[])) as number[];
  return found.map((flag) => flag === 1);
}

export async function writeField(
  redis: Redis,
  key: string,
  field: string,
  value: Buffer | string,
): Promise<void> {
  await redis.eval(WRITE_FIELD, 1, key, LEASE_MS, field, value);
}

/** Appends to a list, unless a key that shows it to be wanted is given and has gone. */
export async function push(
  redis: Redis,
  list: string,
  value: Buffer,
  wantedBy?: string,
): Promise<void> {
  const keys = wantedBy === undefined ? [list] : [list, wantedBy];
  await redis.eval(PUSH, keys.length, ...keys, LEASE_MS, value);
}
