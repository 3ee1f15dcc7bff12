import type { TextFormat } from '../text/text-format.js';
import { decide, type Reading } from './decide.js';
import { combine, type Evidence } from './evidence.js';
import { guessRowStart } from './guess-row-start.js';
import type { Layout } from './layout.js';
import { examine, parse, skipRows } from './read-stretch.js';
import type { CsvSettings } from './settings.js';
import { sniff } from './sniff.js';

export const csvFormat: TextFormat<CsvSettings, Layout, Evidence, Reading> = {
  hasHeader: true,
  sniff,
  guessRowStart,
  skipRows,
  examine,
  combine,
  decide,
  parse,
};
