import { BallparkError, quote } from '@ballpark/core';
import { BEAT_MS } from '../protocol.js';
import { redisFailed, type Address } from '../redis/address.js';
import { GRACE_MS } from '../redis/connection.js';
import type { Member } from '../redis/roster.js';
import { ownVersion } from '../version.js';

function noWorker({ name }: Address, others: readonly Member[]): BallparkError {
  const versions = [...new Set(others.map(({ version }) => quote(version)))].join(' and ');
  return new BallparkError(
    'WORKER_FAILED',
    others.length === 0
      ? `No worker is connected to ${name}. Start one with: ballpark worker --cluster ${name}`
      : `The workers at ${name} run Ballpark ${versions}, and take no task from this version, ` +
          `${quote(ownVersion())}. Install the same build on both sides.`,
  );
}

/**
 * Decides when a cluster is out of service. It counts beats and not time, since nothing can be heard
 * while the calling thread is busy.
 */
export class Health {
  /** Those of this version, when last there were any. */
  threads = 0;
  #badBeats = 0;
  #hasServed = false;
  #trouble: BallparkError | undefined;

  constructor(
    private readonly address: Address,
    private readonly timeoutMs: number,
  ) {}

  /** Why queries should fail, if it is time that they did. */
  get failure(): BallparkError | undefined {
    const patience = this.#hasServed ? this.timeoutMs : Math.min(GRACE_MS, this.timeoutMs);
    if ((this.#badBeats - 1) * BEAT_MS < patience) return undefined;
    return this.#trouble ?? redisFailed(this.address, 'it does not answer');
  }

  /** A beat is bad until a roster proves otherwise. */
  beat(): void {
    this.#badBeats++;
  }

  sawRoster(members: readonly Member[]): void {
    const own = members.filter(({ version }) => version === ownVersion());
    this.#trouble = own.length > 0 ? undefined : noWorker(this.address, members);
    if (own.length === 0) return;
    this.threads = own.reduce((sum, { threads }) => sum + threads, 0);
    [this.#badBeats, this.#hasServed] = [0, true];
  }

  sawError(error: unknown): void {
    this.#trouble = redisFailed(this.address, error);
  }

  /** No query is under way, so the next gets a fresh start. */
  rest(): void {
    [this.#badBeats, this.#hasServed] = [0, false];
  }
}
