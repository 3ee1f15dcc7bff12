import { mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BallparkError, messageOf, quote } from '@ballpark/core';
import type { ByteStream } from '@ballpark/io';

const MOST_BYTES_IN_MEMORY = 32 << 20;
const BYTES_PER_READ = 1 << 20;

/** A file without a name, which the system removes however the process ends. */
function namelessFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'ballpark-'));
  try {
    return openSync(join(folder, 'input'), 'w+', 0o600);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A pipe, and a copy of all that has come through it, since a run may start again or read it twice. */
export class Spool implements ByteStream {
  readonly #inMemory: Uint8Array[] = [];
  #memoryBytes = 0;
  #file: number | undefined;
  #fileBytes = 0;
  #pipe: AsyncIterator<Uint8Array> | undefined;
  #pending: Promise<boolean> | undefined;

  constructor(
    readonly name: string,
    private readonly open: () => AsyncIterable<Uint8Array>,
  ) {}

  async *chunks(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    for (let [index, position] = [0, 0]; ; signal?.throwIfAborted()) {
      if (index < this.#inMemory.length) yield this.#inMemory[index++];
      else if (position < this.#fileBytes) {
        const chunk = Buffer.allocUnsafeSlow(Math.min(BYTES_PER_READ, this.#fileBytes - position));
        const count = readSync(this.#file as number, chunk, 0, chunk.length, position);
        position += count;
        yield chunk.subarray(0, count);
      } else if (!(await (this.#pending ??= this.#pull()))) return;
    }
  }

  /** False at the end. That answer, or a failure, stays for every later reader. */
  async #pull(): Promise<boolean> {
    try {
      const { done, value } = await (this.#pipe ??= this.open()[Symbol.asyncIterator]()).next();
      if (done) return false;
      this.#keep(value);
    } catch (cause) {
      throw new BallparkError(
        'FILE_UNREADABLE',
        `Cannot read ${quote(this.name)}, or keep a copy of it: ${messageOf(cause)}.`,
        { cause },
      );
    }
    this.#pending = undefined;
    return true;
  }

  #keep(chunk: Uint8Array): void {
    if (this.#memoryBytes < MOST_BYTES_IN_MEMORY) {
      this.#memoryBytes += chunk.length;
      return void this.#inMemory.push(chunk);
    }
    writeFileSync((this.#file ??= namelessFile()), chunk);
    this.#fileBytes += chunk.length;
  }
}
