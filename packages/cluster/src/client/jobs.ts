import { randomUUID } from 'node:crypto';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Task } from '@ballpark/core';
import { inboxKey, type JobReply, type Letter, type Order } from '../protocol.js';
import { BLOCK_SECONDS } from '../redis/connection.js';
import { keysOf, push, renew } from '../redis/expiry.js';
import { ownVersion } from '../version.js';
import { decode, encode } from '../wire.js';
import { Lease } from './lease.js';

// For a worker that could not hand in its reply. What a task itself throws is part of that reply.
const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, removeOnFail: true };
const MOST_SENDINGS = 5;

/** A bundle of tasks that waits for its reply. */
interface Job {
  readonly tasks: readonly Task[];
  readonly runId: string;
  sendings: number;
  isQueued?: boolean;
  adding?: Promise<unknown>;
  resolve(reply: JobReply): void;
  reject(error: unknown): void;
}

/** The client's note to itself of jobs that have left the queue. Any reply of theirs is ahead of it. */
interface Reminder {
  readonly gone: readonly string[];
}

/** One client's jobs. Each is answered once, however often it runs. */
export class Jobs {
  readonly #client = randomUUID();
  readonly #inbox = inboxKey(this.#client);
  readonly #waiting = new Map<string, Job>();
  readonly #leases = new Map<string, Lease>();

  constructor(
    private readonly redis: Redis,
    private readonly queue: Queue<Order>,
  ) {}

  run(tasks: readonly Task[]): Promise<JobReply> {
    return new Promise((resolve, reject) =>
      this.#send({ tasks, runId: tasks[0].runId, sendings: 0, resolve, reject }),
    );
  }

  /** Takes all that a run has out of Redis. A worker drops any job that it has begun. */
  async cancel(runId: string): Promise<void> {
    const ending = this.#leases.get(runId)?.end();
    this.#leases.delete(runId);
    const removals = [...this.#waiting]
      .filter(([, job]) => job.runId === runId)
      .map(async ([id, { adding }]) => {
        this.#take(id)?.resolve({ replies: [] });
        if (await adding) await this.queue.remove(id);
      });
    await Promise.allSettled([ending, ...removals]);
  }

  /** They stay on the list, so that cancelling their runs removes them from the queue. */
  failAll(error: unknown): void {
    for (const job of this.#waiting.values()) job.reject(error);
  }

  /** Keeps this client's keys alive, and looks for jobs that Redis has lost. */
  async renew(): Promise<void> {
    const queued = [...this.#waiting].filter(([, job]) => job.isQueued).map(([id]) => id);
    const found = await renew(this.redis, [
      ...queued.map((id) => this.queue.toKey(id)),
      ...[...this.#leases.values()].map(({ key }) => key),
      ...keysOf(this.queue),
      this.#inbox,
    ]);
    const gone = queued.filter((id, i) => !found[i] && this.#waiting.has(id));
    if (gone.length === 0) return;
    await Promise.all([...this.#leases].map(([runId, lease]) => this.#dropIfDamaged(runId, lease)));
    await push(this.redis, this.#inbox, encode({ gone }));
  }

  /** Handles the next letter, if one comes soon. */
  async receive(reader: Redis): Promise<void> {
    const [, bytes] = (await reader.blpopBuffer(this.#inbox, BLOCK_SECONDS)) ?? [];
    if (!bytes) return;
    const letter = decode<Letter | Reminder>(bytes);
    if ('gone' in letter) letter.gone.forEach((id) => this.#sendAgain(id));
    else this.#take(letter.job)?.resolve(letter);
  }

  /** The run's next job then opens another lease, and writes the tables again. */
  async #dropIfDamaged(runId: string, lease: Lease): Promise<void> {
    if ((await lease.isWhole()) || this.#leases.get(runId) !== lease) return;
    this.#leases.delete(runId);
    await lease.end();
  }

  #take(id: string): Job | undefined {
    const job = this.#waiting.get(id);
    this.#waiting.delete(id);
    return job;
  }

  #send(job: Job): void {
    const id = randomUUID();
    job.sendings++;
    job.isQueued = false;
    this.#waiting.set(id, job);
    this.#enqueue(id, job).catch(job.reject);
  }

  async #enqueue(id: string, job: Job): Promise<void> {
    const lease = this.#leases.get(job.runId) ?? new Lease(this.redis);
    this.#leases.set(job.runId, lease);
    const tasks = encode(await lease.stage(job.tasks)).toString('base64');
    if (!this.#waiting.has(id)) return;
    const order: Order = { version: ownVersion(), client: this.#client, lease: lease.id, tasks };
    await (job.adding = this.queue.add('tasks', order, { ...JOB_OPTIONS, jobId: id }));
    job.isQueued = true;
    await renew(this.redis, [this.queue.toKey(id), ...keysOf(this.queue)]);
  }

  /** Its reply was lost with a connection, or Redis has started afresh. */
  #sendAgain(id: string): void {
    const job = this.#take(id);
    if (!job) return;
    if (job.sendings >= MOST_SENDINGS) {
      const advice = 'Check that its maxmemory-policy is noeviction';
      return job.reject(new Error(`it has lost a task ${MOST_SENDINGS} times. ${advice}`));
    }
    this.#send(job);
  }
}
