import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Task } from '@ballpark/core';
import type { Libraries } from '../libraries.js';
import { BEAT_MS, PREFIX, queueName, type JobReply, type Order } from '../protocol.js';
import { redisFailed, type Address } from '../redis/address.js';
import {
  checkTakesWrites,
  connect,
  connectReader,
  waitAtMost,
  GRACE_MS,
} from '../redis/connection.js';
import { membersOf } from '../redis/roster.js';
import { ownVersion } from '../version.js';
import { Health } from './health.js';
import { Jobs } from './jobs.js';

const IDLE_BEATS = 20;
// Nobody listens to BullMQ's stream of events, which would otherwise keep the last 10,000.
const EVENTS = { events: { maxLen: 1 } };

/** A client's connections. They keep the process alive only while a run has business with Redis. */
export class Session {
  isClosed = false;
  readonly #health: Health;
  readonly #redis: Redis;
  readonly #reader: Redis;
  readonly #queue: Queue<Order>;
  readonly #jobs: Jobs;
  readonly #runs = new Set<string>();
  readonly #cleanUps = new Set<Promise<unknown>>();
  readonly #beats = setInterval(() => this.#beat(), BEAT_MS);
  #idleBeats = 0;
  #isChecking = false;

  constructor(
    libraries: Libraries,
    private readonly address: Address,
    timeoutMs: number,
  ) {
    this.#health = new Health(address, timeoutMs);
    [this.#redis, this.#reader] = [connect, connectReader].map((open) => {
      const redis = open(libraries, address, (error) => this.#health.sawError(error));
      return redis.on('connect', () => redis.stream.unref());
    });
    const options = { connection: this.#redis, prefix: PREFIX, streams: EVENTS };
    this.#queue = new libraries.Queue<Order>(queueName(ownVersion()), options);
    // These are the connection's own errors again.
    this.#queue.on('error', () => undefined);
    this.#jobs = new Jobs(this.#redis, this.#queue);
    void this.#read();
    void this.#check();
  }

  get threads(): number {
    return this.#health.threads;
  }

  async run(tasks: readonly Task[]): Promise<JobReply> {
    if (this.#health.failure) throw this.#health.failure;
    this.#runs.add(tasks[0].runId);
    this.#beats.ref();
    return this.#jobs.run(tasks).catch((error: unknown) => {
      throw this.#health.failure ?? redisFailed(this.address, error);
    });
  }

  end(runId: string): void {
    if (!this.#runs.delete(runId)) return;
    // What cannot be removed in time expires.
    const patience = this.#redis.status === 'ready' ? GRACE_MS : 0;
    const cleanUp = waitAtMost(patience, this.#jobs.cancel(runId));
    this.#cleanUps.add(cleanUp);
    void cleanUp.then(() => this.#cleanUps.delete(cleanUp));
    if (this.#runs.size > 0) return;
    this.#beats.unref();
    this.#idleBeats = 0;
    if (this.#health.failure) void this.close();
  }

  /** Its runs must have ended. */
  async close(): Promise<void> {
    if (this.isClosed) return void (await Promise.all(this.#cleanUps));
    this.isClosed = true;
    clearInterval(this.#beats);
    await Promise.all(this.#cleanUps);
    for (const redis of [this.#redis, this.#reader]) redis.disconnect();
    this.#queue.close().catch(() => undefined);
  }

  #beat(): void {
    if (this.#runs.size === 0) return this.#rest();
    this.#health.beat();
    if (this.#health.failure) this.#jobs.failAll(this.#health.failure);
    void this.#check();
  }

  #rest(): void {
    this.#health.rest();
    if (++this.#idleBeats >= IDLE_BEATS || this.#redis.status !== 'ready') void this.close();
  }

  async #check(): Promise<void> {
    if (this.#isChecking) return;
    this.#isChecking = true;
    try {
      const [members] = await Promise.all([
        membersOf(this.#redis),
        this.#jobs.renew(),
        checkTakesWrites(this.#redis),
      ]);
      this.#health.sawRoster(members);
    } catch (error) {
      this.#health.sawError(error);
    }
    this.#isChecking = false;
  }

  async #read(): Promise<void> {
    while (!this.isClosed || this.#cleanUps.size > 0) {
      try {
        await this.#jobs.receive(this.#reader);
      } catch (error) {
        // A job whose letter was unreadable is found to be gone, and is sent again.
        this.#health.sawError(error);
        await sleep(BEAT_MS, undefined, { ref: false });
      }
    }
  }
}
