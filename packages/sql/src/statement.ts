import type { CommonTableExpr, RangeVar, SelectStmt } from 'libpg-query';
import type { Plan } from '@ballpark/operators';
import type { Budget } from './budget.js';
import type { UniqueNames } from './names.js';
import type { References } from './references.js';
import type { Lookup } from './scope.js';
import type { Script } from './syntax/script.js';

/** A planned query. `names` are what SQL calls the plan's columns, in their order. */
export interface Result {
  readonly plan: Plan;
  readonly names: readonly string[];
}

/** What all parts of one statement share while it is planned. */
export interface Statement {
  readonly script: Script;
  readonly params: readonly unknown[];
  readonly now: Date;
  readonly names: UniqueNames;
  readonly budget: Budget;
  readonly references: References;
  readonly tables: ReadonlyMap<RangeVar, Plan>;
  /** Each CTE that is in sight. It is planned when it is first read. */
  readonly ctes: Map<CommonTableExpr, () => Result>;
  /** Plans a query, which may refer to the names of those around it. */
  plan(query: SelectStmt, outer: Lookup): Result;
}
