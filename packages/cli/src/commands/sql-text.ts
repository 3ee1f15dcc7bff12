import { quote, suggest } from '@ballpark/core';
import { withoutCredentials } from '@ballpark/sql';
import { UsageError } from '../arguments/usage-error.js';
import { readStandardInput } from '../process/input.js';

const NO_SQL = `No SQL was given. Try: ballpark "SELECT count(*) FROM 'data.parquet'"`;
const MOST_TYPOS = 2;

/** What is often typed in place of SQL, and what to type instead. */
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^\S+\.sql$/i, 'To run the SQL in a file, try: ballpark < query.sql'],
  [
    /^\S+\.(parquet|arrow|[ct]sv|jsonl?)(\.gz)?$/i,
    `A file goes in the SQL. Try: ballpark "FROM 'data.parquet' LIMIT 10"`,
  ],
  [/^describe\s/i, 'describe is not SQL here. Try: ballpark describe data.parquet'],
];

function checkOperands(operands: readonly string[]): void {
  const hint = operands.length > 1 && suggest(operands[0], ['describe'], MOST_TYPOS);
  if (hint) throw new UsageError(`Unknown command ${quote(operands[0])}.${hint}`);
  for (const [pattern, advice] of MISTAKES) {
    if (operands.some((operand) => pattern.test(operand))) throw new UsageError(advice);
  }
  if (operands.length > 1) {
    const [first, second] = operands.map(withoutCredentials).map(quote);
    throw new UsageError(
      `Expected the SQL as one argument, in quotes, but ${first} is followed by ${second}.`,
    );
  }
}

/** The SQL in the only operand, or on standard input if that is `-` or absent. */
export async function sqlTextOf(operands: readonly string[]): Promise<string> {
  checkOperands(operands);
  if (operands.length === 0 && process.stdin.isTTY) throw new UsageError(NO_SQL);
  const [operand = '-'] = operands;
  const text = operand === '-' ? await readStandardInput() : operand;
  if (text.trim() === '') throw new UsageError(NO_SQL);
  return text;
}
