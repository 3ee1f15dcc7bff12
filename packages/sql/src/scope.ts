import type { FuncCall, Node } from 'libpg-query';
import { BallparkError, forLackOf, quote, suggest, type Bound } from '@ballpark/core';
import { call, bindLiteral, type Plan } from '@ballpark/operators';
import { named, onlyNamed } from './names.js';
import type { Statement } from './statement.js';
import { invalidSql } from './syntax/errors.js';
import { columnNamesIn, lastNameOf } from './syntax/tree.js';

/** A column that a FROM clause offers. */
export interface SqlColumn {
  readonly table: string | undefined;
  readonly name: string;
  readonly expr: Bound;
  /** USING has merged it with another, so that only its table's name still leads to it. */
  readonly isMerged?: boolean;
}

export interface Relation {
  readonly plan: Plan;
  readonly columns: readonly SqlColumn[];
  /** Tables made of an empty array. They have no known columns, and any name may be one of theirs. */
  readonly emptyTables: readonly string[];
}

/** Gives meaning to names. */
export interface Lookup {
  find(name: readonly string[]): Bound | undefined;
  /** For a message about a name that is not there. */
  known(): readonly Pick<SqlColumn, 'table' | 'name'>[];
  /** In a subquery: an aggregate that the query around it computes. */
  outerAggregate?(call: FuncCall): Bound | undefined;
}

/** Adds columns to a plan and keeps its rows, as a subquery or a window function does. */
export interface Attachment {
  readonly needs: readonly string[];
  attachTo(plan: Plan): Plan;
}

/** What an expression may use in the clause where it stands. */
export interface Scope extends Lookup {
  readonly statement: Statement;
  /** Takes what must be joined to the rows before the expression can be computed. */
  readonly attachments: Attachment[];
  aggregate(call: FuncCall): Bound;
  window(call: FuncCall, scope: Scope): Bound;
  /** After GROUP BY: the key that a whole expression is, if any. */
  groupKey?(node: Node): Bound | undefined;
  /** After GROUP BY: a bit for each of these keys, set where the row's grouping set lacks it. */
  groupLevel?(keys: readonly Node[]): Bound;
}

export const NO_NAMES: Lookup = { find: () => undefined, known: () => [] };

export function chained(...lookups: readonly Lookup[]): Lookup {
  return {
    find: (name) =>
      lookups.reduce<Bound | undefined>((found, next) => found ?? next.find(name), undefined),
    known: () => lookups.flatMap((lookup) => lookup.known()),
    outerAggregate: lookups.at(-1)?.outerAggregate,
  };
}

function fullName({ table, name }: Pick<SqlColumn, 'table' | 'name'>): string {
  return table === undefined ? name : `${table}.${name}`;
}

export function memberOf(struct: Bound, name: string): Bound {
  const fields = struct.type.kind === 'struct' ? struct.type.fields : [];
  return call(
    'field',
    struct,
    bindLiteral(onlyNamed(fields, name, (field) => field.name)?.name ?? name),
  );
}

/** Table names are told apart without regard to case. */
export function columnsOfTable(columns: readonly SqlColumn[], table: string): SqlColumn[] {
  return named(columns, table.toLowerCase(), (column) => column.table?.toLowerCase());
}

export function findColumn(columns: readonly SqlColumn[], name: string): SqlColumn | undefined {
  const folded = name.toLowerCase();
  const alike = columns.filter((column) => column.name.toLowerCase() === folded);
  // Case tells the columns of one table apart, but does not choose between tables.
  if (alike.every(({ table }) => table === alike[0].table))
    return onlyNamed(alike, name, (column) => column.name, fullName);
  return onlyNamed(alike, name, () => name, fullName);
}

export function unqualified(columns: readonly SqlColumn[]): SqlColumn[] {
  return columns.filter((column) => !column.isMerged);
}

export function lookupIn({ columns, emptyTables }: Omit<Relation, 'plan'>, outer: Lookup): Lookup {
  const own = ([first, ...rest]: readonly string[]): Bound | undefined => {
    const ofTable =
      rest.length > 0 ? findColumn(columnsOfTable(columns, first), rest[0]) : undefined;
    if (ofTable) return rest.slice(1).reduce(memberOf, ofTable.expr);
    const column = findColumn(unqualified(columns), first);
    const fits = rest.length === 0 || column?.expr.type.kind === 'struct';
    return column && fits ? rest.reduce(memberOf, column.expr) : undefined;
  };
  const ofEmptyTable = (name: readonly string[]): Bound | undefined => {
    const isOfOtherTable = name.length > 1 && columnsOfTable(columns, name[0]).length > 0;
    return emptyTables.length > 0 && !isOfOtherTable ? bindLiteral(null) : undefined;
  };
  const mayBeOwn = (name: readonly string[]): unknown =>
    own(name) ?? (name.length > 1 ? named(emptyTables, name[0], String) : emptyTables)[0];
  return {
    ...chained({ find: own, known: () => columns }, outer, { ...NO_NAMES, find: ofEmptyTable }),
    outerAggregate: (given) => {
      const names = columnNamesIn(given);
      const isOwn = names.length === 0 || names.some((name) => mayBeOwn(name) !== undefined);
      return isOwn ? undefined : outer.outerAggregate?.(given);
    },
  };
}

export function unknownColumn(name: readonly string[], lookup: Lookup): BallparkError {
  const known = lookup.known().map((column) => (name.length > 1 ? fullName(column) : column.name));
  const typed = name.join('.');
  const message = `Unknown column ${quote(typed)}.${suggest(typed, known)}`;
  return forLackOf(name.at(-1), new BallparkError('UNKNOWN_COLUMN', message));
}

/** The scope of a clause that sees one row at a time. */
export function rowScope(statement: Statement, clause: string, lookup: Lookup): Scope {
  const refuse =
    (what: string) =>
    (given: FuncCall): never => {
      throw invalidSql(
        `The ${what} ${quote(lastNameOf(given.funcname))} cannot be used in ${clause}.`,
      );
    };
  return {
    ...lookup,
    statement,
    attachments: [],
    aggregate: (given) => lookup.outerAggregate?.(given) ?? refuse('aggregate')(given),
    window: refuse('window function'),
  };
}

/** The plan with all that has been attached since the last call. */
export function withAttachments(plan: Plan, { attachments, statement }: Scope): Plan {
  return attachments
    .splice(0)
    .reduce((rows, { attachTo }) => statement.budget.admit(attachTo(rows)), plan);
}
