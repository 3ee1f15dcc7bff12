import type { CommonTableExpr, Node, RangeVar, SelectStmt } from 'libpg-query';
import { checkLimit } from './limits.js';
import { named } from './names.js';
import { unsupported } from './syntax/errors.js';
import type { Script } from './syntax/script.js';
import { bodiesOf, bodyOf, childrenOf } from './syntax/tree.js';

/** What each name in a FROM clause means. A CTE that nothing reads is not looked into. */
export interface References {
  readonly tables: RangeVar[];
  readonly ctes: Map<RangeVar, CommonTableExpr>;
}

interface VisibleCte {
  readonly cte: CommonTableExpr;
  /** What its own body can see. */
  readonly before: readonly VisibleCte[];
  /** Its body can see it too. */
  readonly isRecursive: boolean;
}

// What counts as a level here, where a chain of CTEs is followed before anything is planned.
const LEVELS = ['SelectStmt', 'larg', 'A_Expr', 'BoolExpr', 'CaseExpr', 'FuncCall', 'TypeCast'];

export function isPath({ location = 0 }: RangeVar, script: Script): boolean {
  return script.tokens[location].kind === 'string';
}

export function referencesIn(query: SelectStmt, script: Script): References {
  const references: References = { tables: [], ctes: new Map() };
  const [entered, finished] = [new Set<CommonTableExpr>(), new Set<CommonTableExpr>()];

  const resolve = (range: RangeVar, visible: readonly VisibleCte[], levels: number): void => {
    const isPlain = !range.schemaname && !isPath(range, script);
    const name = range.relname?.toLowerCase() ?? '';
    const found = named(isPlain ? visible : [], name, ({ cte }) => cte.ctename?.toLowerCase()).at(
      -1,
    );
    if (!found) return void references.tables.push(range);
    const { cte, before, isRecursive } = found;
    references.ctes.set(range, cte);
    if (finished.has(cte)) return;
    if (entered.has(cte)) throw script.placed(unsupported('WITH RECURSIVE'), range.location);
    entered.add(cte);
    visit(cte.ctequery ?? {}, isRecursive ? [...before, found] : before, levels + 1);
    finished.add(cte);
  };

  const visit = (part: object, outer: readonly VisibleCte[], above: number): void => {
    const range = bodyOf('RangeVar', part as Node);
    if (range) return resolve(range, outer, above);
    const levels = above + Number(LEVELS.some((key) => key in part));
    checkLimit('writtenOut', levels);
    const { withClause, ...rest } = part as SelectStmt;
    const isRecursive = withClause?.recursive ?? false;
    let visible = outer;
    for (const cte of bodiesOf('CommonTableExpr', withClause?.ctes))
      visible = [...visible, { cte, before: visible, isRecursive }];
    for (const child of childrenOf(rest)) visit(child, visible, levels);
  };

  visit(query, [], 0);
  return references;
}
