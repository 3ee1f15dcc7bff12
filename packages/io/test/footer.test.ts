import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { splitFooter, TAIL_BYTES } from '../src/parquet/split-footer.js';
import { STRUCT, Thrift } from '../src/parquet/thrift.js';

const RUNS = { seed: 1, numRuns: 60 };

const footers = fc
  .tuple(
    fc.array(fc.tuple(fc.option(fc.integer()), fc.string({ maxLength: 200 })), {
      maxLength: 40,
      size: 'max',
    }),
    fc.integer({ min: 1, max: 9 }),
  )
  .map(([rows, rowGroupSize]) => {
    const file = parquetWriteBuffer({
      columnData: [
        { name: 'n', type: 'INT32', data: rows.map(([n]) => n) },
        { name: 's', type: 'STRING', data: rows.map(([, s]) => s) },
      ],
      rowGroupSize,
      kvMetadata: [{ key: 'after', value: 'the row groups' }],
    });
    const size = new DataView(file).getUint32(file.byteLength - TAIL_BYTES, true);
    return new Uint8Array(file.slice(-size - TAIL_BYTES));
  });

test('a footer that is read in parts says what hyparquet finds in the whole', () => {
  fc.assert(
    fc.property(footers, (footer) => {
      const whole = parquetMetadata(footer);
      const [groups, rest] = splitFooter(footer);
      expect(parquetMetadata(rest)).toEqual({
        ...whole,
        row_groups: [],
        metadata_length: rest.length - TAIL_BYTES,
      });
      expect(groups.map(({ numRows, chunkCount }) => [numRows, chunkCount])).toEqual(
        whole.row_groups.map(({ num_rows }) => [Number(num_rows), 2]),
      );
      whole.row_groups.forEach(({ columns }, i) =>
        columns.forEach(({ meta_data: stated }, column) =>
          expect(groups[i].chunk(column).pages).toMatchObject({
            codec: stated?.codec,
            valueCount: Number(stated?.num_values),
            size: Number(stated?.total_compressed_size),
            dataOffset: Number(stated?.data_page_offset),
            statistics: { nullCount: Number(stated?.statistics?.null_count) },
          }),
        ),
      );
    }),
    RUNS,
  );
});

test('a damaged footer that opens ends where hyparquet says, and each chunk can be read', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 2 });
  let opened = 0;
  fc.assert(
    fc.property(footers, fc.noBias(edits), (footer, changes) => {
      for (const [at, byte] of changes) footer[at % (footer.length - TAIL_BYTES)] = byte;
      const thrift = new Thrift(footer, 0);
      let groups: ReturnType<typeof splitFooter>[0];
      try {
        thrift.skip(STRUCT);
        [groups] = splitFooter(footer);
      } catch {
        return;
      }
      opened++;
      const reader = { view: new DataView(footer.buffer), offset: 0 };
      deserializeTCompactProtocol(reader);
      expect(thrift.at).toBe(reader.offset);
      for (const group of groups) expect(group.findChunk(() => false)).toBeUndefined();
    }),
    { ...RUNS, numRuns: 200 },
  );
  expect(opened).toBeGreaterThan(20);
});

test.each([
  [
    'an endless number',
    [0x1c, 0x16, ...new Array<number>(10).fill(0xff), 0, 0, 0],
    /without an end/,
  ],
  ['endless nesting', new Array<number>(99).fill(0x1c), /too deeply/],
  ['text past the end', [0x1c, 0x18, 9, 0, 0], /past its end/],
  ['no stop', [0x1c, 0x16, 1, 0], /past its end/],
  ['an unknown type', [0x1c, 0x1e, 0, 0], /unknown type/],
])('a struct with %s is refused', (_, bytes, message) => {
  expect(() => new Thrift(Uint8Array.from(bytes), 0).skip(STRUCT)).toThrow(message);
});
