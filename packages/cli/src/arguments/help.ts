import { GENERAL_FLAGS, type Flag } from './flags.js';
import { READ_FLAGS } from './read-flags.js';

const SPELLING_WIDTH = 27;

function flagLine([name, { short, value, help }]: [string, Flag]): string {
  const spelling = `${short ? `-${short},` : '   '} --${name} ${value ?? ''}`;
  return `  ${spelling.padEnd(SPELLING_WIDTH)}${help}`;
}

export const HELP = `Runs SQL on Parquet, CSV, JSON and Arrow: an estimate at once, then the exact
answer.

Usage:
  ballpark [options] "SQL"
  ballpark [options] < query.sql
  ballpark describe FILE      Show the columns, their types and the row count
  ballpark worker --cluster URL [--workers N] [--allow PATH]
                              Serve other machines' queries

A quoted path in FROM names a file, a glob, a folder or a URL, and '-' names
standard input.

Options:
${Object.entries<Flag>(GENERAL_FLAGS).map(flagLine).join('\n')}

For reading, in place of what is detected:
${Object.entries<Flag>(READ_FLAGS).map(flagLine).join('\n')}

Examples:
  ballpark "SELECT origin, avg(delay) FROM 'flights.parquet' GROUP BY origin"
  ballpark --until-error 1% "SELECT sum(amount) FROM 'sales/*.parquet'"
  ballpark -t f=flights.parquet -f csv "SELECT * FROM f WHERE delay > 600"
  cat sales.csv | ballpark -o sales.parquet "SELECT * FROM '-'"

An estimate is shown with its 95% interval, as 1520 ± 30, or ± ? if it has none
yet. Ctrl-C prints the latest estimate.

Exit status: 0 done, 1 the query failed, 2 wrong usage, 130 interrupted.
`;
