import { Encodings, PageTypes } from 'hyparquet/src/constants.js';
import type {
  DataPageHeader,
  DataPageHeaderV2,
  DictionaryPageHeader,
  PageHeader,
} from 'hyparquet/src/types.js';
import { enumOf, FLAG, INTEGER, structOf } from './thrift-layout.js';

const ENCODING = enumOf(Encodings);

const DATA = structOf<DataPageHeader>({
  1: ['num_values', INTEGER],
  2: ['encoding', ENCODING],
  3: ['definition_level_encoding', ENCODING],
  4: ['repetition_level_encoding', ENCODING],
});

const DATA_V2 = structOf<DataPageHeaderV2>({
  1: ['num_values', INTEGER],
  4: ['encoding', ENCODING],
  5: ['definition_levels_byte_length', INTEGER],
  6: ['repetition_levels_byte_length', INTEGER],
  7: ['is_compressed', FLAG],
});

/** Only the fields that decoding needs. */
export const readPageHeader = structOf<PageHeader>({
  1: ['type', enumOf(PageTypes)],
  2: ['uncompressed_page_size', INTEGER],
  3: ['compressed_page_size', INTEGER],
  5: ['data_page_header', DATA],
  7: ['dictionary_page_header', structOf<DictionaryPageHeader>({ 1: ['num_values', INTEGER] })],
  8: ['data_page_header_v2', DATA_V2],
});
