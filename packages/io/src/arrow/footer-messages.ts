import { dataViewOf, decodeUtf8 } from '@ballpark/core';
import type { ReadBytes } from '../bytes/byte-source.js';
import { FlatTable } from './flatbuffer.js';
import {
  checkWithin,
  MESSAGE_KINDS,
  metadataSpan,
  parseMessage,
  type Block,
  type Contents,
  type Message,
} from './message.js';
import { indexOfHolder, joinSpans } from './spans.js';

export const FILE_MAGIC = 'ARROW1';

const FOOTER = { version: 0, schema: 1, dictionaries: 2, batches: 3 };
const TAIL_BYTES = 4 + FILE_MAGIC.length;
const READS_AT_ONCE = 16;
const SAMPLED_HEADERS = 4;

async function readFooter(read: ReadBytes, fileSize: number): Promise<FlatTable> {
  const end = fileSize - TAIL_BYTES;
  const tail = end > 0 ? await read(end, new Uint8Array(TAIL_BYTES)) : undefined;
  if (!tail || decodeUtf8(tail, 4) !== FILE_MAGIC)
    throw new Error('it has no footer. It is truncated, or still being written');
  const size = dataViewOf(tail).getUint32(0, true);
  if (size > end) throw new Error('its footer claims to be longer than the file');
  return FlatTable.rootOf(await read(end - size, new Uint8Array(size)));
}

function blocksIn(footer: FlatTable, slot: number, fileSize: number): Block[] {
  const list = footer.structs(slot, 3);
  const blocks = Array.from({ length: list.length }, (_, i) => ({
    offset: list.at(i, 0),
    // It has 32 bits, and padding above them.
    size: list.at(i, 1) >>> 0,
    bodySize: list.at(i, 2),
  }));
  for (const block of blocks) {
    checkWithin(block, fileSize);
    checkWithin({ offset: block.offset + block.size, size: block.bodySize }, fileSize);
  }
  const sorted = [...blocks].sort((a, b) => a.offset - b.offset);
  const overlaps = ({ offset, size }: Block, i: number): boolean =>
    size === 0 || offset + size > sorted[i + 1]?.offset;
  if (sorted.some(overlaps)) throw new Error('its footer lists batches that overlap');
  return blocks;
}

export async function readBlocks(
  read: ReadBytes,
  blocks: readonly Block[],
  kind: number,
  fileSize: number,
): Promise<Message[]> {
  const windows = joinSpans(blocks).map((span) => ({ ...span, held: [] as number[] }));
  blocks.forEach((block, i) => windows[indexOfHolder(windows, block)].held.push(i));
  const messages = new Array<Message>(blocks.length);
  const readWindow = async (window: (typeof windows)[number]): Promise<void> => {
    const bytes = await read(window.offset, new Uint8Array(window.size));
    for (const i of window.held) {
      const { offset, size } = blocks[i];
      const framed = bytes.subarray(offset - window.offset, offset - window.offset + size);
      const metadata = framed.subarray(metadataSpan(framed).offset);
      messages[i] = parseMessage(metadata, offset + size, fileSize);
      if (messages[i].kind !== kind)
        throw new Error('its footer lists a message of the wrong kind');
    }
  };
  for (let i = 0; i < windows.length; i += READS_AT_ONCE)
    await Promise.all(windows.slice(i, i + READS_AT_ONCE).map(readWindow));
  return messages;
}

/** The messages that a file's footer lists. Of more than `mostHeaders` batches, only a few are read. */
export async function footerMessages(
  read: ReadBytes,
  fileSize: number,
  mostHeaders: number,
): Promise<Contents> {
  const footer = await readFooter(read, fileSize);
  const schema: Message = {
    kind: MESSAGE_KINDS.schema,
    version: footer.integer(FOOTER.version, 16),
    header: footer.requiredTable(FOOTER.schema),
    body: { offset: 0, size: 0 },
  };
  const dictionaries = blocksIn(footer, FOOTER.dictionaries, fileSize);
  const batches = blocksIn(footer, FOOTER.batches, fileSize);
  const unread = batches.length > mostHeaders ? batches : undefined;
  const step = unread ? Math.ceil(batches.length / SAMPLED_HEADERS) : 1;
  const sample = batches.filter((_, i) => i % step === 0);
  const messages = [
    schema,
    ...(await readBlocks(read, dictionaries, MESSAGE_KINDS.dictionary, fileSize)),
    ...(await readBlocks(read, sample, MESSAGE_KINDS.batch, fileSize)),
  ];
  return { messages, unread };
}
