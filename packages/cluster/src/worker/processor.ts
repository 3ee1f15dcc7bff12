import type { Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { lastValueFrom, takeUntil } from 'rxjs';
import { quote, sizeText, type Task, type TaskScheduler } from '@ballpark/core';
import { failureReply } from '@ballpark/workers';
import {
  inboxKey,
  leaseKey,
  type JobReply,
  type Order,
  type TableRef,
  type TaskReply,
} from '../protocol.js';
import { push } from '../redis/expiry.js';
import { withTables } from '../task-steps.js';
import { ownVersion } from '../version.js';
import { decode, encode } from '../wire.js';
import { admit, refusal } from './admission.js';
import type { Confinement } from './confinement.js';
import { Unwanted, type Run, type Runs } from './runs.js';

// Half of what Redis takes in one value, unless it is set otherwise.
const MOST_REPLY_BYTES = 256 << 20;

/** Runs a job's tasks on this machine's threads, and writes the reply to its client. */
export class Processor {
  constructor(
    private readonly redis: Redis,
    private readonly runs: Runs,
    private readonly pool: TaskScheduler,
    private readonly confinement: Confinement | undefined,
  ) {}

  async process(job: Job<Order>): Promise<void> {
    let reply: JobReply;
    try {
      reply = { replies: await this.#run(job.data) };
    } catch (error) {
      if (error instanceof Unwanted) return;
      reply = { failure: failureReply(error) };
    }
    await this.#answer(job, reply);
  }

  /** For a job that BullMQ will not try again. */
  giveUp(job: Job<Order>, { message }: Error): Promise<void> {
    const advice = 'A task may be taking more memory than the workers have';
    const error = refusal(
      'WORKER_FAILED',
      `gave up a task that others had begun (${message}). ${advice}`,
    );
    return this.#answer(job, { failure: failureReply(error) });
  }

  async #run({ version, lease, tasks: encoded }: Order): Promise<TaskReply[]> {
    const run = await this.runs.join(lease);
    if (version !== ownVersion()) {
      const versions = `${quote(ownVersion())}, and takes no task from ${quote(String(version))}`;
      throw refusal(
        'WORKER_FAILED',
        `runs Ballpark ${versions}. Install the same build on both sides`,
      );
    }
    const sent = decode<Task[]>(Buffer.from(encoded, 'base64'));
    const admitted = await Promise.all(sent.map((task) => admit(task, this.confinement)));
    const tasks = await withTables(admitted, (ref) => run.table(ref as TableRef));
    return Promise.all(tasks.map((task) => this.#reply(task, tasks.length, run)));
  }

  async #reply(task: Task, bundleSize: number, { ended }: Run): Promise<TaskReply> {
    const results = this.pool.run(task, bundleSize).pipe(takeUntil(ended));
    const outcomes = await lastValueFrom(results, { defaultValue: undefined }).catch(failureReply);
    if (!outcomes) throw new Unwanted();
    return 'code' in outcomes ? outcomes : { outcomes };
  }

  #answer({ id, data }: Job<Order>, reply: JobReply): Promise<void> {
    let letter = encode({ job: id, ...reply });
    if (letter.length > MOST_REPLY_BYTES) {
      const size = sizeText(letter.length);
      const error = refusal('UNSUPPORTED', `cannot send a result of ${size}. Lower partitionRows`);
      letter = encode({ job: id, failure: failureReply(error) });
    }
    return push(this.redis, inboxKey(data.client), letter, leaseKey(data.lease));
  }
}
