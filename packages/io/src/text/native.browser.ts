import { inflateMembers } from '../compression/gzip-members.js';

const strict = new TextDecoder('utf-8', { fatal: true });

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    strict.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Inflates gzip, also of several members. `onTaken` is told of the compressed bytes as they are used. */
export async function* gunzipped(
  chunks: AsyncIterable<Uint8Array>,
  onTaken: (count: number) => void,
  fail: (reason: unknown) => Error,
): AsyncGenerator<Uint8Array> {
  try {
    yield* inflateMembers(chunks, onTaken);
  } catch (error) {
    // Any other error comes from reading the file.
    throw error instanceof TypeError ? fail(error.message.replace(/\.$/, '')) : error;
  }
}
