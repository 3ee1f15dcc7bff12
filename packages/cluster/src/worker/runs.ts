import type { Redis } from 'ioredis';
import { ReplaySubject } from 'rxjs';
import { chunkField, leaseKey, type TableRef } from '../protocol.js';
import { decode } from '../wire.js';

/** A run has been cancelled, or its client has died, so its jobs need no reply. */
export class Unwanted extends Error {}

/** What a worker keeps for one run. */
export class Run {
  readonly ended = new ReplaySubject<void>(1);
  readonly #tables = new Map<number, Promise<unknown>>();

  constructor(
    private readonly redis: Redis,
    readonly key: string,
  ) {}

  /** It is fetched once, into memory that all threads share. */
  table(ref: TableRef): Promise<unknown> {
    const table = this.#tables.get(ref.id) ?? this.#fetch(ref);
    this.#tables.set(ref.id, table);
    return table;
  }

  async #fetch({ id, chunks }: TableRef): Promise<unknown> {
    const parts: Buffer[] = [];
    for (let i = 0; i < chunks; i++) {
      const part = await this.redis.hgetBuffer(this.key, chunkField(id, i));
      if (!part) throw new Unwanted();
      parts.push(part);
    }
    return decode(Buffer.concat(parts), { isForThreads: true });
  }
}

/** The runs that a worker has had jobs of, for as long as their leases last. */
export class Runs {
  readonly #byKey = new Map<string, Run>();

  constructor(private readonly redis: Redis) {}

  async join(lease: string): Promise<Run> {
    const key = leaseKey(lease);
    if (!this.#byKey.has(key) && !(await this.redis.exists(key))) throw new Unwanted();
    const run = this.#byKey.get(key) ?? new Run(this.redis, key);
    this.#byKey.set(key, run);
    return run;
  }

  async dropEnded(): Promise<void> {
    const check = async (run: Run): Promise<void> => {
      if (!(await this.redis.exists(run.key))) this.#drop(run);
    };
    await Promise.all([...this.#byKey.values()].map(check));
  }

  dropAll(): void {
    for (const run of this.#byKey.values()) this.#drop(run);
  }

  #drop({ key, ended }: Run): void {
    this.#byKey.delete(key);
    ended.next();
  }
}
