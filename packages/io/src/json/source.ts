import type { Source } from '@ballpark/core';

import { EXTENSIONS } from '../extensions.js';
import { textSource, type TextInput, type TextOptions } from '../text/source.js';

export type JsonReadOptions = TextOptions;

export function jsonSource(input: TextInput, options: JsonReadOptions): Source {
  return textSource(input, options, {
    owner: 'readJson()',
    extensions: EXTENSIONS.json,
    optionNames: [],
    format: 'json',
    settings: () => ({}),
  });
}
