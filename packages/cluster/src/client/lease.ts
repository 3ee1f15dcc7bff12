import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Task } from '@ballpark/core';
import { chunkField, leaseKey, type TableRef } from '../protocol.js';
import { writeField } from '../redis/expiry.js';
import { withTables } from '../task-steps.js';
import { encode } from '../wire.js';

// Redis serves one command at a time, so a large table goes in parts that let others through.
const CHUNK_BYTES = 4 << 20;

/** A run's place in Redis, with each of its join tables written once. */
export class Lease {
  readonly id = randomUUID();
  readonly key = leaseKey(this.id);
  readonly #tables = new WeakMap<object, Promise<TableRef>>();
  readonly #opened: Promise<void>;
  #tableCount = 0;
  #fieldCount = 0;
  #hasEnded = false;

  constructor(private readonly redis: Redis) {
    this.#opened = this.#writeField('open', '');
  }

  /** The tasks as they travel, once all that they refer to is in Redis. */
  async stage(tasks: readonly Task[]): Promise<Task[]> {
    await this.#opened;
    return withTables(tasks, (table) => {
      const ref = this.#tables.get(table) ?? this.#write(table);
      this.#tables.set(table, ref);
      return ref;
    });
  }

  /** Whether Redis still has all that was written. It answers a connection's commands in order. */
  async isWhole(): Promise<boolean> {
    const written = this.#fieldCount;
    return (await this.redis.hlen(this.key)) >= written;
  }

  async end(): Promise<void> {
    this.#hasEnded = true;
    await this.redis.unlink(this.key);
  }

  #writeField(field: string, value: Buffer | string): Promise<void> {
    this.#fieldCount++;
    return writeField(this.redis, this.key, field, value);
  }

  async #write(table: object): Promise<TableRef> {
    const [id, bytes] = [this.#tableCount++, encode(table)];
    const chunks = Math.ceil(bytes.length / CHUNK_BYTES);
    for (let i = 0; i < chunks && !this.#hasEnded; i++) {
      const chunk = bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES);
      await this.#writeField(chunkField(id, i), chunk);
    }
    return { id, chunks };
  }
}
