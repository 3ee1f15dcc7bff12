import type { Source } from '@ballpark/core';

import { textSource, type TextInput, type TextOptions } from '../text/source.js';

export type JsonReadOptions = TextOptions;

export function jsonSource(input: TextInput, options: JsonReadOptions): Source {
  return textSource(input, options, {
    owner: 'readJson',
    extensions: ['.json', '.jsonl', '.ndjson'],
    optionNames: [],
    format: 'json',
    settings: () => ({}),
  });
}
