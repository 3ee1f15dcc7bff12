// Files that no writer at hand makes, put together page by page.
import type { CompressionCodec } from 'hyparquet';
import type { Statistics } from 'hyparquet/src/types.js';
import { ByteWriter, type ColumnSource, type SchemaElement } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';

// The writer has its own copy of hyparquet, whose types differ a little from ours.
type PageHeader = Parameters<typeof writePageHeader>[1];
export type Encoding = NonNullable<ColumnSource['encoding']>;

export interface Page {
  readonly header: Pick<PageHeader, 'type'> & Partial<PageHeader>;
  readonly body: readonly number[];
}

export interface Leaf {
  readonly path: string[];
  readonly pages: readonly Page[];
  readonly codec?: CompressionCodec;
  readonly statistics?: Statistics;
}

export function int32s(...values: number[]): number[] {
  return [...new Uint8Array(Int32Array.from(values).buffer)];
}

/** Values below 256 in the hybrid encoding, as a run each. */
export function runs(...values: number[]): number[] {
  return values.flatMap((value) => [2, value]);
}

export function levels(...values: number[]): number[] {
  return [...int32s(2 * values.length), ...runs(...values)];
}

export function dictionaryPage(count: number, body: readonly number[]): Page {
  const dictionary_page_header = { num_values: count, encoding: 'PLAIN' as const };
  return { header: { type: 'DICTIONARY_PAGE', dictionary_page_header }, body };
}

export function dataPage(count: number, encoding: Encoding, ...parts: number[][]): Page {
  const data_page_header = {
    num_values: count,
    encoding,
    definition_level_encoding: 'RLE' as const,
    repetition_level_encoding: 'RLE' as const,
  };
  return { header: { type: 'DATA_PAGE', data_page_header }, body: parts.flat() };
}

/** One row group of a single column, whose schema is given depth first. */
export function handmadeFile(column: SchemaElement[], rows: number, ...leaves: Leaf[]): Uint8Array {
  const writer = new ByteWriter();
  const magic = new TextEncoder().encode('PAR1');
  const types = column.flatMap(({ type, num_children }) => (type && !num_children ? [type] : []));
  writer.appendBytes(magic);
  const columns = leaves.map(({ path, pages, codec = 'UNCOMPRESSED', statistics }, i) => {
    const start = BigInt(writer.offset);
    for (const { header, body } of pages) {
      const sizes = { compressed_page_size: body.length, uncompressed_page_size: body.length };
      writePageHeader(writer, { ...sizes, ...header });
      writer.appendBytes(Uint8Array.from(body));
    }
    const size = BigInt(writer.offset) - start;
    const counts = pages.map(({ header }) => header.data_page_header?.num_values ?? 0);
    const meta_data = {
      type: types[i],
      encodings: [],
      path_in_schema: path,
      codec,
      num_values: BigInt(counts.reduce((sum, count) => sum + count)),
      total_compressed_size: size,
      total_uncompressed_size: size,
      data_page_offset: start,
      statistics,
    };
    return { file_offset: start, meta_data };
  });
  writeMetadata(writer, {
    version: 1,
    schema: [{ name: 'root', num_children: 1 }, ...column],
    num_rows: BigInt(rows),
    row_groups: [{ columns, num_rows: BigInt(rows), total_byte_size: BigInt(writer.offset) }],
    metadata_length: 0,
  });
  writer.appendBytes(magic);
  return new Uint8Array(writer.getBuffer());
}
