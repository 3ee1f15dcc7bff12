import type { Node, ResTarget } from 'libpg-query';
import { BallparkError, quote, suggest, type Bound } from '@ballpark/core';
import { bindExpr } from '../expressions/bind.js';
import { checkLimit } from '../limits.js';
import { named } from '../names.js';
import {
  columnsOfTable,
  findColumn,
  memberOf,
  NO_NAMES,
  unknownColumn,
  unqualified,
  type Lookup,
  type Relation,
  type Scope,
  type SqlColumn,
} from '../scope.js';
import { exclusionAfter } from '../syntax/dialect.js';
import { invalidSql } from '../syntax/errors.js';
import type { Script } from '../syntax/script.js';
import { bodiesOf, bodyOf, locationOf, stringsOf } from '../syntax/tree.js';

/** An item of a select list: an expression, or one of the columns that a * stands for. */
export interface Target {
  readonly name: string;
  readonly isAliased: boolean;
  readonly value: Node | Bound;
  readonly location: number | undefined;
}

// Looking up a name takes about as much of the stack as two operations.
const LEVELS_PER_ALIAS = 2;

function starColumns(
  table: string | undefined,
  { columns, emptyTables }: Relation,
): Relation['columns'] {
  if (columns.length + emptyTables.length === 0) throw invalidSql('A * needs a FROM clause.');
  if (table === undefined) return unqualified(columns);
  const found = columnsOfTable(columns, table);
  if (found.length > 0 || named(emptyTables, table, String).length > 0) return found;
  const { expr } = findColumn(unqualified(columns), table) ?? {};
  if (expr?.type.kind === 'struct')
    return expr.type.fields.map(({ name }) => ({ table, name, expr: memberOf(expr, name) }));
  const tables = columns.flatMap((column) => column.table ?? []);
  throw new BallparkError(
    'UNKNOWN_TABLE',
    `FROM has no table ${quote(table)}.${suggest(table, tables)}`,
  );
}

/** The columns that the EXCLUDE after a `*` names. */
function excludedAfter(star: number, columns: Relation['columns'], script: Script): SqlColumn[] {
  const tokens = exclusionAfter(script.tokens, star);
  const starts = tokens.flatMap(({ kind }, i) =>
    i > 0 && kind !== 'symbol' && script.keywordAt(star + i) !== '.' ? [star + 1 + i] : [],
  );
  return starts.flatMap((at) => {
    const name = script.dottedName(at, script.keywordAt(at + 1) === '.' ? 2 : 1);
    const [last, table] = name.toReversed();
    const candidates = table === undefined ? columns : columnsOfTable(columns, table);
    const found = named(candidates, last, (column) => column.name);
    if (found.length > 0 || columns.length === 0) return found;
    throw script.placed(unknownColumn(name, { ...NO_NAMES, known: () => columns }), at);
  });
}

/** A column keeps the case that its table has, and an expression is called what was typed. */
function nameOf({ name, val, location }: ResTarget, { columns }: Relation, script: Script): string {
  const tokens = script.selectItem(location);
  if (name !== undefined) return tokens[tokens.length - 1].value;
  const reference = bodyOf('ColumnRef', val);
  if (!reference?.fields) return script.textOf(tokens);
  const [last, table] = script.dottedName(reference.location, reference.fields.length).toReversed();
  const candidates = table === undefined ? unqualified(columns) : columnsOfTable(columns, table);
  return findColumn(candidates, last)?.name ?? last;
}

export function targetsOf(
  list: readonly Node[] | undefined,
  from: Relation,
  script: Script,
): Target[] {
  let starred = 0;
  return bodiesOf('ResTarget', list).flatMap((target) =>
    script.at(target.location, (): Target[] => {
      const { val, location } = target;
      const fields = bodyOf('ColumnRef', val)?.fields;
      if (!fields?.some((field) => 'A_Star' in field)) {
        const isAliased = target.name !== undefined;
        return [{ name: nameOf(target, from, script), isAliased, value: val as Node, location }];
      }
      const columns = starColumns(stringsOf(fields).at(-1), from);
      checkLimit('columns', (starred += columns.length) - from.columns.length);
      const excluded = excludedAfter((location ?? 0) + 2 * (fields.length - 1), columns, script);
      if (excluded.length > 0 && list?.length === 1 && new Set(excluded).size === columns.length)
        throw invalidSql('EXCLUDE leaves no column to select.');
      return columns
        .filter((column) => !excluded.includes(column))
        .map(({ name, expr }) => ({ name, isAliased: false, value: expr, location }));
    }),
  );
}

export function isBound(value: Node | Bound): value is Bound {
  return 'kind' in value;
}

/** The target that a bare number in GROUP BY or ORDER BY stands for. */
export function targetAtOrdinal(
  node: Node,
  targets: readonly Target[],
  script: Script,
): Target | undefined {
  const ordinal = bodyOf('A_Const', node)?.ival;
  if (!ordinal) return undefined;
  const target = targets[(ordinal.ival ?? 0) - 1];
  if (target) return target;
  const message = `There is no column number ${ordinal.ival ?? 0}: the query selects ${targets.length}.`;
  throw script.placed(invalidSql(message), locationOf(node));
}

export function bareNameOf(node: Node, script: Script): string | undefined {
  const { fields = [], location } = bodyOf('ColumnRef', node) ?? {};
  return stringsOf(fields).length === 1 && fields.length === 1
    ? script.dottedName(location, 1)[0]
    : undefined;
}

/** `GROUP BY ALL` or `ORDER BY ALL`. */
export function isAll(node: Node | undefined, script: Script): boolean {
  return bodyOf('ColumnRef', node) !== undefined && script.keywordAt(locationOf(node)) === 'all';
}

/** Binds each target once in one scope, whether for itself or for a use of its alias. */
export class BoundTargets {
  readonly #bound = new Map<Target, Bound>();
  #inSight: readonly Target[];

  constructor(
    private readonly targets: readonly Target[],
    private readonly scopeOf: () => Scope,
    /** What a column of the FROM clause is in this scope. */
    private readonly ofColumn: (column: Bound, name: string) => Bound = (column) => column,
  ) {
    this.#inSight = targets;
  }

  /** As in DuckDB, any clause may use an alias, and so may a later item of the list. */
  readonly aliases: Lookup = {
    find: (name) => {
      const aliased = this.#inSight.filter((target) => target.isAliased);
      const found =
        name.length === 1 ? named(aliased, name[0], (target) => target.name).at(-1) : undefined;
      return (
        found && this.scopeOf().statement.budget.deeper(() => this.bind(found), LEVELS_PER_ALIAS)
      );
    },
    known: () =>
      this.#inSight
        .filter((target) => target.isAliased)
        .map(({ name }) => ({ name, table: undefined })),
  };

  bind(target: Target): Bound {
    const bound = this.#bound.get(target) ?? this.#bindAnew(target);
    this.#bound.set(target, bound);
    return bound;
  }

  known(target: Target): Bound | undefined {
    return this.#bound.get(target);
  }

  #bindAnew(target: Target): Bound {
    const { value, name, location } = target;
    const [scope, before] = [this.scopeOf(), this.#inSight];
    if (isBound(value))
      return scope.statement.script.at(location, () => this.ofColumn(value, name));
    this.#inSight = this.targets.slice(0, this.targets.indexOf(target));
    try {
      return bindExpr(value, scope);
    } finally {
      this.#inSight = before;
    }
  }
}
