// A header of two rows: groups above the names, or units under them.
import type { Classify } from './detect-header.js';
import { Kind, TYPED } from './kinds.js';
import type { SampleRow } from './sample.js';

const LEAST_ROWS_UNDER_GROUPS = 2;
const MOST_WORDS_IN_NAME = 3;

const NO_UNIT = /^(?:[-–—]|units?:?)$/i;
const IN_BRACKETS = /^(?:\(.*\)|\[.*\])$/;
const WITH_UNIT_SIGN = /^[^\d]{0,6}[$€£¥%‰°µ²³][^\d]{0,6}$/;
const DATE_PATTERN = /^(?:yy|mm|dd|hh)[ymdhst./: -]+$/i;
/** One measure, perhaps squared or cubed. Several are joined by `/`. */
const MEASURE =
  /^(?:[kcmunhMG]?(?:m|g|s|l|L|W|Wh|V|A|J|N|B|Hz|Pa|bar|mol)|[CFKht]|deg(?:rees?)?[_ ]?[a-zA-Z]*|rad|min|sec|hr|yr|ft|in|mi|lbs?|oz|psi|mph|kph|rpm|pp[mb]|dB|kcal|pcs|mmHg|percent|UTC|USD|EUR|GBP|JPY|CHF)(?:\^?[23])?$/;

function isUnit(cell: string): boolean {
  const isSpelt = [IN_BRACKETS, WITH_UNIT_SIGN, DATE_PATTERN].some((form) => form.test(cell));
  return isSpelt || cell.split('/').every((part) => MEASURE.test(part));
}

interface SecondCell {
  readonly text: string;
  /** All values under it are numbers, dates or the like. */
  readonly isOverTyped: boolean;
}

/** The cells of the second row, unless one of them is a value or occurs again in its column. */
function secondRowOf(
  [first, second, ...body]: readonly SampleRow[],
  classify: Classify,
): SecondCell[] {
  if (body.length === 0 || first.width < 2 || second.width !== first.width) return [];
  const cells = second.cells();
  const isValue = (text: string, i: number): boolean =>
    Boolean(classify(text) & (TYPED | Kind.code | Kind.nearMiss)) ||
    (text !== '' && body.some((row) => row.cells()[i] === text));
  if (cells.some(isValue)) return [];
  return cells.map((text, i) => {
    const below = body.reduce((kinds, row) => kinds | classify(row.cells()[i] ?? ''), 0);
    return { text, isOverTyped: Boolean(below & TYPED) && !(below & Kind.text) };
  });
}

/** One of the units, if that is what the row under the header holds. */
export function unitOf(rows: readonly SampleRow[], classify: Classify): string | undefined {
  const filled = secondRowOf(rows, classify).filter(({ text }) => text !== '');
  const units = filled.filter(({ text, isOverTyped }) => isOverTyped && isUnit(text));
  const others = filled.filter((cell) => !units.includes(cell) && !NO_UNIT.test(cell.text));
  // Over text, a word is a value. Over numbers, it may be a unit that is not known here.
  const isData = others.some(({ text, isOverTyped }) => !isOverTyped && !IN_BRACKETS.test(text));
  if (isData || others.length > units.length) return undefined;
  return (units[0] ?? filled.find(({ isOverTyped }) => isOverTyped))?.text;
}

/** Whether the first row only groups the names, which the second one has. */
export function hasGroupRow(rows: readonly SampleRow[], classify: Classify): boolean {
  const cells = secondRowOf(rows, classify);
  if (rows.length < 2 + LEAST_ROWS_UNDER_GROUPS || !cells.some((cell) => cell.isOverTyped))
    return false;
  const isName = (text: string): boolean =>
    classify(text) === Kind.text && !isUnit(text) && text.split(' ').length <= MOST_WORDS_IN_NAME;
  const [groups, names] = [rows[0].cells(), cells.map(({ text }) => text)];
  if (!names.every(isName) || new Set(names).size < names.length) return false;
  const spansColumns = groups.some((group, i) => group !== '' && group === groups[i + 1]);
  // A column of text cannot tell a name from a value.
  return spansColumns || cells.every((cell) => cell.isOverTyped);
}
