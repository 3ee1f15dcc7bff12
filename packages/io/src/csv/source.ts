import type { Source } from '@ballpark/core';
import { EXTENSIONS } from '../extensions.js';
import { textSource, type TextInput, type TextOptions } from '../text/source.js';
import { checkCsvOptions, CSV_OPTION_NAMES, type CsvSyntaxOptions } from './settings.js';

export type CsvReadOptions = CsvSyntaxOptions & TextOptions;

export function csvSource(input: TextInput, options: CsvReadOptions): Source {
  return textSource(input, options, {
    owner: 'readCsv()',
    extensions: EXTENSIONS.csv,
    optionNames: CSV_OPTION_NAMES,
    format: 'csv',
    settings: () => checkCsvOptions(options),
  });
}
