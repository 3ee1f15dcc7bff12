import { BallparkError, dataViewOf, decodeUtf8, quote, type OpenRequest } from '@ballpark/core';
import type { FileRef, ReadBytes } from '../bytes/byte-source.js';
import { withFile } from '../bytes/with-file.js';
import { rowsOfAll } from '../folders/open-files.js';
import { damageIn } from '../damage.js';
import { checkBatch, StoredBatch } from './batch.js';
import { Dictionaries } from './dictionaries.js';
import { FILE_MAGIC, footerMessages } from './footer-messages.js';
import { MESSAGE_KINDS, metadataSpan, type Block, type Contents, type Message } from './message.js';
import { parseSchema, type FileSchema } from './schema.js';
import { streamMessages } from './stream-messages.js';
import { estimatedRows } from './unread-batches.js';

/** What a file holds, from its metadata alone. */
export interface Directory extends FileSchema {
  readonly file: FileRef;
  /** An estimate, if some batches are unread. */
  readonly numRows: number;
  readonly batches: readonly StoredBatch[];
  /** All of the batches, if those above are only a sample. */
  readonly unread: readonly Block[] | undefined;
}

const DICTIONARY = { id: 0, data: 1, isDelta: 2 };
const FEATHER_1_MAGIC = 'FEA1';
const HEAD_BYTES = 12;
/** Each costs a request. */
const MOST_REMOTE_HEADERS = 32;

/** A stream has no magic, but starts with a marker, or else with a size and an offset within that. */
function startsLikeStream(head: Uint8Array, fileSize: number): boolean {
  if (head.length < HEAD_BYTES) return false;
  const { offset, size } = metadataSpan(head);
  const root = dataViewOf(head).getUint32(offset, true);
  return offset === 8 || (root < size && size <= fileSize);
}

async function contentsOf(
  { name, size }: FileRef,
  read: ReadBytes,
  mostHeaders: number,
): Promise<Contents> {
  if (size === 0)
    throw new BallparkError('INVALID_FILE', `${quote(name)} is empty, so it is not an Arrow file.`);
  const head = await read(0, new Uint8Array(Math.min(HEAD_BYTES, size)));
  const text = decodeUtf8(head);
  if (text.startsWith(FILE_MAGIC)) return footerMessages(read, size, mostHeaders);
  if (text.startsWith(FEATHER_1_MAGIC)) {
    const advice = 'Write it again as version 2, which is the Arrow file format.';
    throw new BallparkError('UNSUPPORTED', `Version 1 of Feather is not supported. ${advice}`);
  }
  if (startsLikeStream(head, size)) return { messages: await streamMessages(read, size) };
  throw new BallparkError('INVALID_FILE', `${quote(name)} is not an Arrow file or stream.`);
}

function batchesOf(messages: readonly Message[], schema: FileSchema): StoredBatch[] {
  let dictionaries = new Dictionaries();
  const batches: StoredBatch[] = [];
  for (const { kind, header, body } of messages) {
    if (kind === MESSAGE_KINDS.batch) {
      batches.push(checkBatch(new StoredBatch(header, body, dictionaries.find), schema.shape));
    } else if (kind === MESSAGE_KINDS.dictionary) {
      const id = header.integer(DICTIONARY.id, 64);
      const part = new StoredBatch(header.requiredTable(DICTIONARY.data), body, dictionaries.find);
      dictionaries = dictionaries.with(id, part, header.integer(DICTIONARY.isDelta, 8) !== 0);
    } else throw new Error('a message is neither a record batch nor a dictionary');
  }
  return batches;
}

export async function directoryOf(
  file: FileRef,
  { partitionRows, signal }: Partial<OpenRequest>,
): Promise<Directory> {
  // Partitions of a given size need every batch's number of rows, which only its header has.
  const mostHeaders = file.remote && !partitionRows ? MOST_REMOTE_HEADERS : Infinity;
  try {
    const { messages, unread } = await withFile(
      file,
      (read) => contentsOf(file, read, mostHeaders),
      signal,
    );
    const [first] = messages;
    if (first?.kind !== MESSAGE_KINDS.schema) throw new Error('it does not start with a schema');
    const schema = parseSchema(first.header, first.version);
    const batches = batchesOf(messages.slice(1), schema);
    const numRows = unread ? estimatedRows({ batches, unread }, unread) : rowsOfAll(batches);
    return { ...schema, file, numRows, batches, unread };
  } catch (error) {
    signal?.throwIfAborted();
    throw damageIn(file, 'the metadata', error);
  }
}
