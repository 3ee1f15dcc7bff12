import type { SchemaTree } from 'hyparquet';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { LRUCache } from 'lru-cache';
import { BallparkError, decodeUtf8, quote, type DataType } from '@ballpark/core';
import type { FileRef, ReadBytes } from '../bytes/byte-source.js';
import { withFile } from '../bytes/with-file.js';
import { distinctNames } from '../column-names.js';
import { damageIn } from '../damage.js';
import { checkDepth, checkNoRowsAreLost, checkRowGroup } from './footer-checks.js';
import { shapeOf } from './nested-shape.js';
import type { RowGroup } from './row-groups.js';
import { isFlat, leavesOf } from './schema.js';
import { splitFooter, TAIL_BYTES } from './split-footer.js';

/** A column at the top of a file's schema. */
export interface FileColumn {
  readonly type: DataType;
  readonly node: SchemaTree;
  /** Where its leaves start among a row group's chunks. */
  readonly firstChunk: number;
}

interface Footer {
  /** No other footer that this thread has read has the same. */
  readonly id: number;
  readonly columns: ReadonlyMap<string, FileColumn>;
  readonly rowGroups: readonly RowGroup[];
  readonly numRows: number;
  readonly warnings: readonly string[];
  readonly byteLength: number;
}

export interface ParquetFile extends Footer {
  readonly file: FileRef;
}

const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
const USUAL_FOOTER_SHARE = 1 / 1000;
const LEAST_REMOTE_TAIL = 64 << 10;
const MOST_REMOTE_TAIL = 2 << 20;

let footersRead = 0;
const footers = new LRUCache<string, Footer>({
  maxSize: 32 << 20,
  sizeCalculation: (footer) => footer.byteLength,
});

async function notParquet(file: FileRef, read: ReadBytes, ending: string): Promise<BallparkError> {
  const name = quote(file.name);
  if (ending === ENCRYPTED_MAGIC) return new BallparkError('UNSUPPORTED', `${name} is encrypted.`);
  if (file.size === 0)
    return new BallparkError('INVALID_FILE', `${name} is empty, so it is not a Parquet file.`);
  const start = decodeUtf8(await read(0, new Uint8Array(Math.min(MAGIC.length, file.size))));
  return new BallparkError(
    'INVALID_FILE',
    start === MAGIC
      ? `${name} starts like a Parquet file but has no footer. It is truncated, or still being written.`
      : `${name} is not a Parquet file.`,
  );
}

/** A request costs more than some spare bytes, so a remote footer's length is guessed. */
function tailSizeOf({ remote, size }: FileRef): number {
  if (!remote) return TAIL_BYTES;
  const guess = Math.ceil(size * USUAL_FOOTER_SHARE);
  return Math.min(size, Math.max(LEAST_REMOTE_TAIL, Math.min(guess, MOST_REMOTE_TAIL)));
}

async function readFooterBytes(file: FileRef, read: ReadBytes): Promise<Uint8Array> {
  if (file.size < MAGIC.length + TAIL_BYTES) throw await notParquet(file, read, '');
  const tailSize = tailSizeOf(file);
  const tail = await read(file.size - tailSize, new Uint8Array(tailSize));
  const ending = decodeUtf8(tail, tailSize - MAGIC.length);
  if (ending !== MAGIC) throw await notParquet(file, read, ending);
  const size = new DataView(tail.buffer).getUint32(tailSize - TAIL_BYTES, true) + TAIL_BYTES;
  if (size > file.size) throw new Error('it claims to be longer than the file');
  if (size <= tailSize) return tail.slice(tailSize - size);
  const footer = new Uint8Array(size);
  footer.set(tail, size - tailSize);
  await read(file.size - size, footer.subarray(0, size - tailSize));
  return footer;
}

/** hyparquet trusts the type of each field, so its errors speak only of its own variables. */
function readingSchema<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw new Error('its schema or its properties are malformed', { cause });
  }
}

function parseFooter(bytes: Uint8Array): Footer {
  const [rowGroups, rest] = splitFooter(bytes);
  const metadata = readingSchema(() => parquetMetadata(rest, { geoparquet: false }));
  checkDepth(metadata.schema);
  const { children } = readingSchema(() => parquetSchema(metadata));
  if (metadata.schema.slice(1).some(({ name }) => typeof name !== 'string'))
    throw new Error('a column has no name');
  const { names, warnings } = distinctNames(children.map(({ element }) => element.name));
  const columns = new Map<string, FileColumn>();
  let chunkCount = 0;
  for (const [i, node] of children.entries()) {
    columns.set(names[i], { type: shapeOf(node).type, node, firstChunk: chunkCount });
    chunkCount += leavesOf(node).length;
  }
  if (columns.size === 0) throw new Error('it has no columns');
  for (const group of rowGroups) checkRowGroup(group, chunkCount);
  const numRows = rowGroups.reduce((sum, group) => sum + group.numRows, 0);
  if (numRows !== Number(metadata.num_rows)) {
    const flat = [...columns.values()].find(({ node }) => isFlat(node));
    if (flat) checkNoRowsAreLost(rowGroups, flat.firstChunk);
  }
  return { id: footersRead++, columns, rowGroups, numRows, warnings, byteLength: bytes.length };
}

export async function openParquet(file: FileRef, signal?: AbortSignal): Promise<ParquetFile> {
  const key = `${file.version}:${file.path}`;
  const known = footers.get(key);
  if (known) return { ...known, file };
  try {
    const footer = parseFooter(await withFile(file, (read) => readFooterBytes(file, read), signal));
    if (file.isSettled) footers.set(key, footer);
    return { ...footer, file };
  } catch (error) {
    signal?.throwIfAborted();
    throw damageIn(file, 'the footer', error);
  }
}
