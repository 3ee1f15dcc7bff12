import { BallparkError, messageOf } from '@ballpark/core';

export type Libraries = Pick<typeof import('bullmq'), 'Queue' | 'Worker'> &
  Pick<typeof import('ioredis'), 'Redis'>;

/** They are optional peers, so they load only once a cluster is used. */
export async function loadLibraries(): Promise<Libraries> {
  try {
    const [{ Queue, Worker }, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]);
    return { Queue, Worker, Redis };
  } catch (cause) {
    const message = `A cluster needs two more packages: npm install bullmq ioredis. ${messageOf(cause)}`;
    throw new BallparkError('UNSUPPORTED', message, { cause });
  }
}
