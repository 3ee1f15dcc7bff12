import { columnIn, encodeUtf8, toBallparkError, type Batch, type NamedType } from '@ballpark/core';
import type { Encoder, Encoding } from '../encoder.js';
import { regrouped } from '../regroup.js';
import { storedFields } from '../stored-type.js';
import { writeChunk } from './chunk.js';
import { loadLibrary, type Library, type RowGroup } from './library.js';
import { layoutOf, type Layout } from './schema.js';

const ROW_GROUP_ROWS = 122_880;
const MAGIC = encodeUtf8('PAR1');

/** Writes each batch as a row group. */
function groupEncoder({ elements, leaves }: Layout, library: Library): Encoder {
  const groups: RowGroup[] = [];
  const out = new library.ByteWriter();
  const take = (): Uint8Array => {
    const bytes = out.getBytes().slice();
    out.index = 0;
    return bytes;
  };

  out.appendBytes(MAGIC);
  return {
    *add(batch) {
      const start = out.offset;
      const columns: RowGroup['columns'] = [];
      let total_byte_size = 0n;
      for (const leaf of leaves) {
        const meta_data = writeChunk(out, columnIn(batch, leaf.path[0]), leaf, library);
        columns.push({ file_offset: 0n, meta_data });
        total_byte_size += meta_data.total_uncompressed_size;
        yield take();
      }
      groups.push({
        columns,
        total_byte_size,
        num_rows: BigInt(batch.length),
        file_offset: BigInt(start),
        total_compressed_size: BigInt(out.offset - start),
      });
    },
    *end() {
      const footer = {
        version: 1,
        created_by: 'ballpark',
        schema: elements,
        num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
        row_groups: groups,
        metadata_length: 0,
      };
      library.writeMetadata(out, footer, Infinity);
      out.appendBytes(MAGIC);
      yield take();
    },
  };
}

/** Parquet with Snappy, dictionaries where values repeat, and statistics. */
export function parquetEncoding(): Encoding {
  let getLibrary: (() => Library) | undefined;
  const ready = loadLibrary().then(
    (library) => (getLibrary = () => library),
    (error: unknown) =>
      (getLibrary = () => {
        throw toBallparkError(error);
      }),
  );
  const encoderFor = (fields: readonly NamedType[]): Encoder => {
    const layout = layoutOf(storedFields(fields));
    // Groups that are full before the library has loaded wait here.
    const waiting: Batch[] = [];
    let encoder: Encoder | undefined;
    function* catchUp(): Generator<Uint8Array> {
      encoder ??= getLibrary && groupEncoder(layout, getLibrary());
      if (encoder) for (const group of waiting.splice(0)) yield* encoder.add(group);
    }
    return regrouped(fields, ROW_GROUP_ROWS, {
      add: (group) => (waiting.push(group), catchUp()),
      *end() {
        yield* catchUp();
        yield* encoder!.end();
      },
    });
  };
  return { encoderFor, ready };
}
