import type { Redis, RedisOptions } from 'ioredis';
import type { Libraries } from '../libraries.js';
import { PREFIX } from '../protocol.js';
import type { Address } from './address.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1000;
// A network that drops packets closes no socket, so silence must count as a cut.
const SILENCE_MS = 10_000;

/** A blocking command must return well within the silence that is taken for a cut. */
export const BLOCK_SECONDS = 2;

/** How long to wait for Redis or a worker that has not been seen yet. */
export const GRACE_MS = 3000;

type ReplyError = Error & { readonly command?: { readonly name: string } };

/** It reconnects for ever, and its commands wait for that. When to give up is its user's business. */
export function connect(
  { Redis }: Libraries,
  { url }: Address,
  onError: (error: Error) => void,
  silence: Pick<RedisOptions, 'socketTimeout'> = { socketTimeout: SILENCE_MS },
): Redis {
  const redis = new Redis(url, {
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => Math.min(FIRST_RETRY_MS * attempt, LONGEST_RETRY_MS),
    ...silence,
    // Its timer would otherwise keep the process for two seconds after a refused connection.
    disconnectTimeout: 0,
  });
  return redis.on('error', (error: ReplyError) => {
    // If the database does not exist, it would otherwise carry on in database 0.
    if (error.command?.name === 'select') redis.disconnect(true);
    onError(error);
  });
}

/**
 * For a reader that always has a command under way. The client's timer for silence would then keep the
 * process alive, and the socket's own does not.
 */
export function connectReader(
  libraries: Libraries,
  address: Address,
  onError: (error: Error) => void,
): Redis {
  const redis = connect(libraries, address, onError, {});
  return redis.on('connect', () => {
    const { stream } = redis;
    stream.setTimeout(SILENCE_MS, () => stream.destroy());
  });
}

/** A full Redis answers all else as usual, while no worker can take a job. This changes nothing. */
export async function checkTakesWrites(redis: Redis): Promise<void> {
  await redis.set(`${PREFIX}:nothing`, '', 'XX');
}

/** Waits until the work is done or has failed, but no longer than `ms`. */
export async function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, ms)));
  await Promise.race([Promise.allSettled([work]), late]);
  clearTimeout(timer);
}
