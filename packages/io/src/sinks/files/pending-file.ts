import {
  closeSync,
  createReadStream,
  createWriteStream,
  fchmodSync,
  fchownSync,
  ftruncateSync,
  openSync,
  renameSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Writable } from 'node:stream';
import { destinationOf, unwritable, type Destination } from './destination.js';

const OWNER_ONLY = 0o600;
const MOST_BYTES_PER_WRITE = 1 << 30;

const pending = new Set<PendingFile>();

function discardAll(): void {
  for (const file of pending) file.discard();
}

/** For a step whose failure leaves nothing to be done. */
function attempt(step: () => void): void {
  try {
    step();
  } catch {
    return;
  }
}

async function sync(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

async function copyToStream(
  source: string,
  { path, descriptor }: Destination,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { pipeline } = await import('node:stream/promises');
  // These may be sockets, which cannot be opened again by their path.
  const standard: Writable | undefined =
    descriptor === 1 ? process.stdout : descriptor === 2 ? process.stderr : undefined;
  if (!standard)
    return pipeline(createReadStream(source), createWriteStream(path, { flags: 'a' }), { signal });
  for await (const chunk of createReadStream(source, { signal })) {
    await new Promise<void>((resolve, reject) =>
      standard.write(chunk, (error) => (error ? reject(error) : resolve())),
    );
  }
}

/**
 * A file that appears whole or not at all. Its bytes go to a temporary file, synchronously, so that
 * a slow disk slows the query.
 */
export class PendingFile {
  size = 0;
  readonly #destination: Destination;
  readonly #path: string;
  readonly #descriptor: number;

  constructor(private readonly name: string) {
    try {
      const { path, isStream, replaced } = (this.#destination = destinationOf(name));
      // Hidden, and with no extension of a format, so that no folder or glob takes it for data.
      const unique = `.ballpark-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
      this.#path = join(isStream ? tmpdir() : dirname(path), unique);
      this.#descriptor = openSync(this.#path, 'wx', isStream || replaced ? OWNER_ONLY : undefined);
    } catch (error) {
      throw unwritable(name, error);
    }
    if (pending.size === 0) process.on('exit', discardAll);
    pending.add(this);
  }

  write(bytes: Uint8Array): void {
    this.#use((descriptor) => {
      for (let done = 0; done < bytes.length;) {
        const length = Math.min(bytes.length - done, MOST_BYTES_PER_WRITE);
        done += writeSync(descriptor, bytes, done, length, this.size + done);
      }
    });
    this.size += bytes.length;
  }

  empty(): void {
    this.#use((descriptor) => ftruncateSync(descriptor));
    this.size = 0;
  }

  async commit(signal: AbortSignal | undefined): Promise<void> {
    const { path, isStream, replaced } = this.#destination;
    try {
      if (isStream) return await copyToStream(this.#path, this.#destination, signal);
      // Through a descriptor of its own, since an abort may close ours in the meantime.
      await sync(this.#path, 'r+');
      this.#use((descriptor) => {
        if (replaced) {
          // Only root may give a file away, and some file systems have no permissions.
          attempt(() => fchownSync(descriptor, -1, replaced.gid));
          attempt(() => fchownSync(descriptor, replaced.uid, -1));
          attempt(() => fchmodSync(descriptor, replaced.mode & 0o777));
        }
        renameSync(this.#path, path);
      });
    } catch (error) {
      signal?.throwIfAborted();
      throw unwritable(this.name, error);
    }
    // This makes the new name last through a power cut, where the system can do it at all.
    await sync(dirname(path), 'r').catch(() => undefined);
  }

  /** Closes the temporary file, and removes it unless it has been committed. */
  discard(): void {
    if (!pending.delete(this)) return;
    if (pending.size === 0) process.off('exit', discardAll);
    attempt(() => closeSync(this.#descriptor));
    attempt(() => unlinkSync(this.#path));
  }

  #use(work: (descriptor: number) => void): void {
    try {
      // Once closed, the number may be that of some other file.
      if (!pending.has(this)) throw new Error('it was given up');
      work(this.#descriptor);
    } catch (error) {
      throw unwritable(this.name, error);
    }
  }
}
