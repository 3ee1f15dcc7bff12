import type { RangeVar, SelectStmt } from 'libpg-query';
import { isObservable } from 'rxjs';
import {
  BallparkError,
  checkOptionNames,
  describeValue,
  invalidArgument,
  isDate,
  isRecord,
  quote,
  suggest,
  type AnyRow,
} from '@ballpark/core';
import {
  captured,
  columnNode,
  deferredEdf,
  fetchRe2,
  projectNode,
  queryOf,
  type Edf,
  type Plan,
  type Query,
} from '@ballpark/operators';
import { Budget } from './budget.js';
import { planQuery } from './clauses/query.js';
import { onlyNamed, UniqueNames, withoutRepeats } from './names.js';
import { isPath, referencesIn } from './references.js';
import { NO_NAMES } from './scope.js';
import type { Statement } from './statement.js';
import { withoutCredentials } from './syntax/errors.js';
import { parseQuery } from './syntax/parse.js';
import { Script } from './syntax/script.js';

export interface SqlOptions {
  /** All that the query can read, by name. Any edf can be a table. */
  readonly tables?: Readonly<Record<string, Edf<object>>>;
  /** The values of `$1`, `$2` and so on. They are never read as SQL. */
  readonly params?: readonly unknown[];
}

// Planning cannot wait, so a browser loads its regular expressions before, if the text may need them.
const MAY_MATCH_PATTERNS = /regexp|similar|~/i;

type OpenFile = (path: string) => Edf<object>;

/**
 * Runs a SQL query over edfs. The result is an edf like any other. `Row` is for the compiler, and is
 * not checked against the query.
 *
 * @example sql('SELECT origin, avg(delay) AS delay FROM flights GROUP BY origin', { tables: { flights } })
 */
export function sql<Row extends object = AnyRow>(text: string, options: SqlOptions = {}): Edf<Row> {
  return sqlWithFiles(text, options, undefined);
}

/** For the command line, where a quoted path in FROM names a file. */
export function sqlWithFiles<Row extends object = AnyRow>(
  text: string,
  options: SqlOptions,
  openFile: OpenFile | undefined,
): Edf<Row> {
  const given = captured(options, 2);
  if (Array.isArray(given?.params)) Object.assign(given, { params: given.params.map(copyOf) });
  return deferredEdf(
    () => queryFor(text, given, openFile).catch(refuseDeepNesting),
    tablesMentioned(text, given),
  );
}

/** Before the text is parsed, or even checked: the tables whose names occur in it. */
function tablesMentioned(text: string, options: SqlOptions): Query[] {
  const words = String(text).toLowerCase().replaceAll('"', '');
  return Object.entries(options?.tables ?? {})
    .filter(
      ([name, edf]) => isObservable(edf) && words.includes(name.toLowerCase().replaceAll('"', '')),
    )
    .map(([, edf]) => queryOf(edf));
}

/** A loop that makes a query for each day may well move one Date along. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => (isDate(item) ? new Date(item) : item));
  return isDate(value) ? new Date(value) : value;
}

function refuseDeepNesting(error: unknown): never {
  const isOverflow = error instanceof RangeError && error.message.includes('call stack');
  throw isOverflow ? new BallparkError('UNSUPPORTED', 'The SQL is nested too deeply.') : error;
}

function checkArguments(text: unknown, options: SqlOptions): void {
  if (typeof text !== 'string')
    throw invalidArgument(`sql() takes a string, not ${describeValue(text)}.`);
  checkOptionNames('sql()', options, ['tables', 'params']);
  const { tables = {}, params = [] } = options;
  if (!isRecord(tables) || isObservable(tables))
    throw invalidArgument('tables names each edf, as in { tables: { flights } }.');
  if (!Array.isArray(params))
    throw invalidArgument(`params is an array, not ${describeValue(params)}.`);
}

function tableFinder(
  script: Script,
  { tables = {} }: SqlOptions,
  openFile: OpenFile | undefined,
): (range: RangeVar) => Edf<object> {
  const files = new Map<string, Edf<object>>();
  const known = Object.keys(tables);
  return (range) => {
    const parts = [range.catalogname, range.schemaname, range.relname].filter(
      (part) => part !== undefined,
    );
    const name = script.dottedName(range.location, parts.length).join('.');
    const found = onlyNamed(known, name, String);
    if (found !== undefined) {
      if (isObservable(tables[found])) return tables[found];
      throw invalidArgument(
        `The table ${quote(found)} must be an edf, not ${describeValue(tables[found])}.`,
      );
    }
    const looksLikePath = isPath(range, script) || (parts.length === 1 && /[./\\]/.test(name));
    if (openFile && looksLikePath)
      return files.get(name) ?? (files.set(name, openFile(name)).get(name) as Edf<object>);
    const advice = looksLikePath
      ? ' SQL reads only its tables, and never a file by its path.'
      : suggest(name, known);
    throw new BallparkError(
      'UNKNOWN_TABLE',
      `Unknown table ${quote(withoutCredentials(name))}.${advice || ' No tables were given.'}`,
    );
  };
}

function planStatement(
  query: SelectStmt,
  given: Omit<Statement, 'now' | 'names' | 'budget' | 'ctes' | 'plan'>,
): Plan {
  const statement: Statement = {
    ...given,
    now: new Date(),
    names: new UniqueNames(),
    budget: new Budget(given.tables.values()),
    ctes: new Map(),
    plan: (part, outer) => planQuery(part, statement, outer),
  };
  const { plan, names } = statement.plan(query, NO_NAMES);
  return projectNode(
    plan,
    withoutRepeats(names).map((name, i) => ({ name, expr: columnNode(plan.schema[i]) })),
  );
}

/** Only the tables that the query names are opened. */
async function queryFor(
  text: string,
  options: SqlOptions,
  openFile: OpenFile | undefined,
): Promise<Query> {
  checkArguments(text, options);
  const script = new Script(text);
  const query = await parseQuery(script);
  if (MAY_MATCH_PATTERNS.test(text)) await fetchRe2();
  const references = referencesIn(query, script);
  const find = tableFinder(script, options, openFile);
  return {
    kind: 'operation',
    inputs: references.tables.map((range) => queryOf(script.at(range.location, () => find(range)))),
    plan: (inputs) => {
      const tables = new Map(references.tables.map((range, i) => [range, inputs[i]]));
      try {
        return planStatement(query, { script, references, tables, params: options.params ?? [] });
      } catch (error) {
        return refuseDeepNesting(error);
      }
    },
  };
}
