import { quote } from '@ballpark/core';
import { UsageError } from '../arguments/usage-error.js';

const NO_SQL = `No SQL was given. Try: ballpark "SELECT count(*) FROM 'data.parquet'"`;

async function readStandardInput(): Promise<string> {
  const bytes = Buffer.concat(await process.stdin.toArray());
  // PowerShell's > writes UTF-16. The decoder drops a byte-order mark.
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  return new TextDecoder(isUtf16 ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** The SQL in the only operand, or on standard input if that is `-` or absent. */
export async function sqlTextOf(operands: readonly string[]): Promise<string> {
  if (operands.length > 1) {
    throw new UsageError(
      `Expected the SQL as one argument, in quotes, but ${quote(operands[0])} ` +
        `is followed by ${quote(operands[1])}.`,
    );
  }
  if (operands.length === 0 && process.stdin.isTTY) throw new UsageError(NO_SQL);
  const [operand = '-'] = operands;
  const text = operand === '-' ? await readStandardInput() : operand;
  if (text.trim() === '') throw new UsageError(NO_SQL);
  return text;
}
