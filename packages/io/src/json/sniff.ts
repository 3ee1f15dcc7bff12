import { Malformed, type Sniffed, type Text, type TextSettings } from '../text/text-format.js';
import { MOST_MEMBERS } from './evidence.js';
import { FirstRows, SAMPLE_BYTES } from './first-rows.js';
import { expectRow, skipFiller, skipGap, skipToEnd } from './gaps.js';
import { indentAt } from './guess-row-start.js';
import { WHOLE_ROW, type Layout } from './layout.js';
import { checkEnd, orMalformed } from './problems.js';
import { Scanner } from './scanner.js';
import { Byte } from './tokens.js';

const MOST_FIRST_KEYS = 16;

/** Where the next row starts, if the one at `start` is well formed and has its line to itself. */
function pastLoneRow(text: Text, start: number): number | undefined {
  const scanner = new Scanner(text, start);
  const end = orMalformed(() => {
    scanner.value(0);
    skipGap(scanner, 'lines');
    return scanner.end;
  });
  if (end instanceof Malformed) return undefined;
  const line = new Scanner({ bytes: text.bytes.subarray(0, scanner.at), isEnd: true }, start);
  const lineEnd = line.lineEnd(start);
  return end <= lineEnd && (lineEnd < scanner.at || scanner.at === text.bytes.length)
    ? scanner.at
    : undefined;
}

function formOf(head: Text, start: number): Layout['form'] {
  const { bytes } = head;
  if (bytes[start] === Byte.OpenList) {
    const sample = { bytes: bytes.subarray(0, start + SAMPLE_BYTES), isEnd: true };
    const next = pastLoneRow(sample, start);
    return next !== undefined && sample.bytes[next] === Byte.OpenList ? 'lines' : 'array';
  }
  if (pastLoneRow(head, start) !== undefined) return 'lines';
  // The first lines may be damaged, or a banner. Objects within an indented row do not count.
  const scanner = new Scanner(head, start);
  const isWhole = !(orMalformed(() => scanner.value(0)) instanceof Malformed);
  if (isWhole && scanner.end > scanner.lineEnd(start)) return 'sequence';
  const end = Math.min(start + SAMPLE_BYTES, bytes.length);
  for (let at = scanner.lineEnd(start) + 1; at < end; at = scanner.lineEnd(at) + 1) {
    if (bytes[at] === Byte.OpenObject && pastLoneRow(head, at) !== undefined) return 'lines';
  }
  return 'sequence';
}

export function sniff(head: Text, settings: TextSettings): Sniffed<Layout> {
  const scanner = new Scanner(head, 0);
  skipFiller(scanner);
  if (scanner.at + SAMPLE_BYTES > head.bytes.length) checkEnd(head);
  const form = formOf(head, scanner.at);
  if (form === 'array') {
    if (scanner.enter(scanner.at, Byte.CloseList)) expectRow(scanner);
    else skipToEnd(scanner);
  }
  const start = scanner.at;
  const first = new FirstRows(head, start, form);
  const declared = Array.from(settings.types, ([name, type]) => ({ name, type }));
  const areKeysData = first.areKeysData && declared.every(({ name }) => name === WHOLE_ROW);
  const layout: Layout = {
    form,
    hasColumns: first.objects > 0 ? !areKeysData : !first.hasOthers,
    declared,
    skipsMalformed: settings.skipsMalformed,
    indent: indentAt(head.bytes, start),
    firstKeys: [...first.firstKeys].slice(0, MOST_FIRST_KEYS),
  };
  const warnings = areKeysData
    ? [
        `has over ${MOST_MEMBERS} keys that seldom repeat, so each row is a map in the column "${WHOLE_ROW}"`,
      ]
    : [];
  return { layout, start, warnings };
}
