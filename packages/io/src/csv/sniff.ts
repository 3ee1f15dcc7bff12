import { decodeUtf8, invalidArgument, quote, suggest } from '@ballpark/core';
import { Malformed, type Sniffed, type Text, type TextSettings } from '../text/text-format.js';
import { detectDialect } from './detect-dialect.js';
import { columnNames, countTitles, looksLikeHeader, type Classify } from './detect-header.js';
import { usualMarkOf } from './detect-mark.js';
import { hasGroupRow, unitOf } from './header-rows.js';
import { headerWarnings, titleWarnings } from './header-warnings.js';
import { classifier } from './kinds.js';
import { MOST_COLUMNS, type Layout } from './layout.js';
import { refuseOtherFormats } from './other-formats.js';
import { nextLine } from './row-scanner.js';
import { areSpaced, usualWidth, type SampleRow } from './sample.js';
import { declaredType, ownDateFormat, type CsvSettings } from './settings.js';

const FENCE = '```';
const BAR = 0x7c;

/** What the name of the file and its first line say, where the options do not. */
function withFileHints(head: Text, extension: string, given: CsvSettings): [CsvSettings, number] {
  const firstLine = /^[^\r\n]*/.exec(decodeUtf8(head.bytes, 0, 64))?.[0] ?? '';
  const separator = /^"?sep=([\t -~])"?[,;\t]*$/i.exec(firstLine)?.[1];
  const hints: CsvSettings = {
    ...(extension === 'tbl' && { trim: false }),
    ...(separator !== undefined && separator !== '"' && { separator }),
    ...(firstLine.startsWith(FENCE) && { comment: FENCE }),
  };
  return [{ ...hints, ...given }, given.skipLines ?? (hints.separator === undefined ? 0 : 1)];
}

function rowsAboveTable(
  rows: readonly SampleRow[],
  settings: CsvSettings,
  classify: Classify,
): number {
  if (settings.skipLines !== undefined || rows.length === 0) return 0;
  const titles = countTitles(rows, classify);
  return (
    titles + Number(settings.header === undefined && hasGroupRow(rows.slice(titles), classify))
  );
}

function hasHeaderRow(
  rows: readonly SampleRow[],
  settings: CsvSettings,
  classify: Classify,
  isTbl: boolean,
): boolean {
  if (rows.length === 0 || settings.header !== undefined)
    return rows.length > 0 && settings.header === true;
  const cells = rows[0].cells();
  const isNamed = settings.columns?.every(
    (name, i) => name.toLowerCase() === cells[i]?.toLowerCase(),
  );
  return isNamed || (looksLikeHeader(rows, classify) ?? (!settings.columns && !isTbl));
}

/** How many of the last fields are empty in all of these rows. */
function emptyFields(rows: readonly SampleRow[], width: number): number {
  let used = width;
  while (used > 1 && rows.every((row) => !row.cells()[used - 1])) used--;
  return width - used;
}

function checkDateColumns(names: readonly string[], { dateFormats = [] }: CsvSettings): void {
  // One of several files may well lack a column, so only what looks like a slip is refused.
  for (const [name] of dateFormats) {
    const others = names.filter((other) => dateFormats.every(([given]) => given !== other));
    const isColumn = names.some((other) => other.toLowerCase() === name.toLowerCase());
    const hint = isColumn ? '' : suggest(name, others, name.length > 4 ? 1 : 0);
    if (hint)
      throw invalidArgument(`dateFormat names ${quote(name)}, which is not a column.${hint}`);
  }
}

export function sniff(
  head: Text,
  fileName: string,
  given: CsvSettings & TextSettings,
): Sniffed<Layout> | undefined {
  refuseOtherFormats(head.bytes);
  const extension =
    /\.([a-z]+)(?:\.\d+)?$/.exec(fileName.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
  const [settings, skipLines] = withFileHints(head, extension, given);
  let from: number | undefined = 0;
  for (let line = 0; line < skipLines && from !== undefined && from < head.bytes.length; line++)
    from = nextLine(head, from);
  if (from === undefined) return undefined;
  const sample = detectDialect(
    head,
    from,
    settings,
    { tsv: '\t', tab: '\t', tbl: '|', psv: '|' }[extension],
  );
  if (!sample) return undefined;

  const classify = classifier(settings, settings.dateFormat);
  const titles = rowsAboveTable(sample.rows, settings, classify);
  const rows = sample.rows.slice(titles);
  const hasHeader = hasHeaderRow(rows, settings, classify, extension === 'tbl');
  const unit = hasHeader && settings.header === undefined ? unitOf(rows, classify) : undefined;
  const headerRows = unit === undefined ? Number(hasHeader) : 2;
  const body = rows.slice(headerRows);
  if (hasHeader && rows[0].width === 0)
    throw new Malformed(rows[0].start, 'a quote in the header is not closed where its field ends');
  const header = hasHeader ? rows[0].cells() : [];
  const usual = rows.length > 0 ? usualWidth(body.length > 0 ? body : rows) : 0;
  if (Math.max(usual, header.length && rows[0].width) > MOST_COLUMNS)
    throw new Malformed(rows[0].start, `there are more than ${MOST_COLUMNS} columns`);

  const width = hasHeader ? header.length : usual;
  // Without a header to say so, a last column may just be empty so far.
  const mayEndEmpty = hasHeader || sample.isWholeFile || sample.dialect.separator === BAR;
  const count = settings.columns?.length ?? width - (mayEndEmpty ? emptyFields(rows, width) : 0);
  const widest = Math.max(width, usual - emptyFields(body, usual) <= count ? usual : 0);
  const names = settings.columns ?? columnNames(header, count);
  checkDateColumns(names, settings);

  const layout: Layout = {
    ...sample.dialect,
    allowsStrayQuotes: settings.quote === undefined,
    columns: names.map((name) => ({
      name,
      declared: declaredType(name, given),
      dateFormat: ownDateFormat(name, settings) ?? settings.dateFormat,
    })),
    spare: Math.max(0, widest - count),
    comment: settings.comment,
    decimalMark: settings.decimalMark,
    usualMark: usualMarkOf(body, count, classify),
    nullValues: settings.nullValues,
    trim: settings.trim ?? (areSpaced(body) && (hasHeader || body.length > 2) ? true : undefined),
    keepsEmptyRows: settings.keepEmptyRows ?? false,
    skipsMalformed: given.skipsMalformed,
  };
  const start = hasHeader ? rows[headerRows - 1].next : titles > 0 ? rows[0].start : from;
  const warnings = [
    ...titleWarnings(sample.rows.slice(0, titles)),
    ...(hasHeader && settings.header === undefined
      ? headerWarnings(rows[0], unit, body, count)
      : []),
  ];
  return { layout, start, warnings };
}
