import type { Redis } from 'ioredis';
import { ROSTER_KEY } from '../protocol.js';

/** A worker, as it announces itself. Every version must be able to read this. */
export interface Member {
  readonly id: string;
  readonly version: string;
  readonly threads: number;
}

const PRESENCE_MS = 4000;

// By Redis's clock, since the machines' clocks may differ.
const DROP_THE_GONE = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)`;

const ANNOUNCE = `${DROP_THE_GONE}
redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
redis.call('PEXPIRE', KEYS[1], ARGV[2])`;

const LIST = `${DROP_THE_GONE}
return redis.call('ZRANGE', KEYS[1], 0, -1)`;

export async function announce(redis: Redis, member: Member): Promise<void> {
  await redis.eval(ANNOUNCE, 1, ROSTER_KEY, JSON.stringify(member), PRESENCE_MS);
}

export async function withdraw(redis: Redis, member: Member): Promise<void> {
  await redis.zrem(ROSTER_KEY, JSON.stringify(member));
}

export async function membersOf(redis: Redis): Promise<Member[]> {
  const entries = (await redis.eval(LIST, 1, ROSTER_KEY)) as string[];
  return entries.map((entry) => JSON.parse(entry) as Member);
}
