import * as arrow from 'apache-arrow';
import { BallparkError, quote, toArrowTable, typeName, type NamedType } from '@ballpark/core';
import type { Encoder } from './encoder.js';
import { regrouped } from './regroup.js';
import { storedFields } from './stored-type.js';

const BATCH_ROWS = 2 ** 16;

/** The library leaves out an empty name, for which Polars refuses the file. A boxed one it writes. */
function boxEmptyNames(fields: readonly arrow.Field[]): void {
  for (const field of fields) {
    if (field.name === '') Object.assign(field, { name: Object('') });
    boxEmptyNames((field.type as arrow.DataType).children ?? []);
  }
}

/** Arrow's writers, which on their own give their bytes only through an unbounded queue. */
function writerInto(chunks: Uint8Array[], isStream: boolean): arrow.RecordBatchWriter {
  const Writer: typeof arrow.RecordBatchWriter = isStream
    ? arrow.RecordBatchStreamWriter
    : arrow.RecordBatchFileWriter;
  return new (class extends Writer {
    protected override _write(chunk: ArrayBufferView): this {
      chunks.push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
      this._position += chunk.byteLength;
      return this;
    }

    // The library's own would compare each batch's schema with the first, boxed names and all.
    override write(batch: arrow.RecordBatch): void {
      this._writeRecordBatch(batch);
    }

    // The format wants the schema at the start of a file too, where the library leaves it out.
    protected override _writeSchema(schema: arrow.Schema): this {
      super._writeSchema(schema);
      return isStream ? this : this._writeMessage(arrow.Message.from(schema));
    }
  })();
}

/** Arrow IPC, as a file or a stream. Its schema follows from the types alone. */
export function arrowEncoder(given: readonly NamedType[], isStream: boolean): Encoder {
  const fields = storedFields(given);
  const { schema } = toArrowTable(fields, []);
  boxEmptyNames(schema.fields);
  const chunks: Uint8Array[] = [];
  const writer = writerInto(chunks, isStream).reset(undefined, schema);
  return regrouped(fields, BATCH_ROWS, {
    add: (batch) => {
      const table = toArrowTable(fields, [batch]);
      // A table widens a decimal for a value that is too long for it, which a file cannot do.
      const widened = fields.find(
        (_, i) => String(table.schema.fields[i].type) !== String(schema.fields[i].type),
      );
      if (widened) {
        throw new BallparkError(
          'INVALID_VALUE',
          `The column ${quote(widened.name)} holds a value that is beyond ${typeName(widened.type)} in Arrow.`,
        );
      }
      writer.write(table.batches[0]);
      return chunks.splice(0);
    },
    end: () => {
      writer.close();
      return chunks.splice(0);
    },
  });
}
