import { BallparkError, decodeUtf8, quote } from '@ballpark/core';
import type { FileRef, ReadBytes } from '../bytes/byte-source.js';
import { withFile } from '../bytes/with-file.js';
import { damageIn } from '../parquet/damage.js';
import { checkBatch, StoredBatch } from './batch.js';
import { FILE_MAGIC, footerMessages } from './footer-messages.js';
import { MESSAGE_KINDS, metadataSpan, type Message } from './message.js';
import { parseSchema, type FileSchema } from './schema.js';
import { streamMessages } from './stream-messages.js';

/** What a file holds, from its metadata alone. */
export interface Directory {
  readonly file: FileRef;
  readonly schema: FileSchema;
  readonly batches: readonly StoredBatch[];
}

const DICTIONARY = { id: 0, data: 1, isDelta: 2 };
const FEATHER_1_MAGIC = 'FEA1';
const HEAD_BYTES = 12;

/** A stream has no magic, but starts with a marker, or else with a size and an offset within that. */
function startsLikeStream(head: Uint8Array, fileSize: number): boolean {
  if (head.length < HEAD_BYTES) return false;
  const { offset, size } = metadataSpan(head);
  const root = new DataView(head.buffer, head.byteOffset).getUint32(offset, true);
  return offset === 8 || (root < size && size <= fileSize);
}

async function messagesOf({ name, size }: FileRef, read: ReadBytes): Promise<Message[]> {
  if (size === 0)
    throw new BallparkError('INVALID_FILE', `${quote(name)} is empty, so it is not an Arrow file.`);
  const head = await read(0, new Uint8Array(Math.min(HEAD_BYTES, size)));
  const text = decodeUtf8(head);
  if (text.startsWith(FILE_MAGIC)) return footerMessages(read, size);
  if (text.startsWith(FEATHER_1_MAGIC)) {
    const advice = 'Write it again as version 2, which is the Arrow file format.';
    throw new BallparkError('UNSUPPORTED', `Version 1 of Feather is not supported. ${advice}`);
  }
  if (startsLikeStream(head, size)) return streamMessages(read, size);
  throw new BallparkError('INVALID_FILE', `${quote(name)} is not an Arrow file or stream.`);
}

function batchesOf(messages: readonly Message[], schema: FileSchema): StoredBatch[] {
  // A delta only adds entries, so earlier batches can share the longer dictionary with later ones.
  let dictionaries = new Map<number, StoredBatch[]>();
  const batches: StoredBatch[] = [];
  for (const { kind, header, body } of messages) {
    if (kind === MESSAGE_KINDS.batch) {
      batches.push(checkBatch(new StoredBatch(header, body, dictionaries), schema));
    } else if (kind === MESSAGE_KINDS.dictionary) {
      const id = header.integer(DICTIONARY.id, 64);
      const part = new StoredBatch(header.requiredTable(DICTIONARY.data), body, dictionaries);
      const earlier = dictionaries.get(id);
      if (earlier && header.integer(DICTIONARY.isDelta, 8)) earlier.push(part);
      else dictionaries = (earlier ? new Map(dictionaries) : dictionaries).set(id, [part]);
    } else throw new Error('a message is neither a record batch nor a dictionary');
  }
  return batches;
}

export async function directoryOf(file: FileRef, signal: AbortSignal): Promise<Directory> {
  try {
    const messages = await withFile(file, (read) => messagesOf(file, read), signal);
    const [first] = messages;
    if (first?.kind !== MESSAGE_KINDS.schema) throw new Error('it does not start with a schema');
    const schema = parseSchema(first.header, first.version);
    return { file, schema, batches: batchesOf(messages.slice(1), schema) };
  } catch (error) {
    signal.throwIfAborted();
    throw damageIn(file, 'the metadata', error);
  }
}
