/**
 * The parts of hyparquet-writer that write footers, page headers, levels and Snappy. Its column writer
 * is not used: it needs an object for each value, and gives bounds to a chunk that holds NaN.
 */
export type Library = typeof import('hyparquet-writer/src/bytewriter.js') &
  typeof import('hyparquet-writer/src/datapage.js') &
  typeof import('hyparquet-writer/src/encoding.js') &
  typeof import('hyparquet-writer/src/metadata.js') &
  typeof import('hyparquet-writer/src/snappy.js');

export type Bytes = InstanceType<Library['ByteWriter']>;

// It has a hyparquet of its own, whose types differ from those of ours.
type Footer = Parameters<Library['writeMetadata']>[1];
export type PageHeader = Parameters<Library['writePageHeader']>[1];
export type SchemaElement = Footer['schema'][number];
export type RowGroup = Footer['row_groups'][number];
export type ColumnMetaData = NonNullable<RowGroup['columns'][number]['meta_data']>;

export async function loadLibrary(): Promise<Library> {
  return {
    ...(await import('hyparquet-writer/src/bytewriter.js')),
    ...(await import('hyparquet-writer/src/datapage.js')),
    ...(await import('hyparquet-writer/src/encoding.js')),
    ...(await import('hyparquet-writer/src/metadata.js')),
    ...(await import('hyparquet-writer/src/snappy.js')),
  };
}
