import type { Task } from '@ballpark/core';
import type { AnyStep } from '@ballpark/operators';

function withNested(step: AnyStep): AnyStep[] {
  return step.kind === 'mergeJoin'
    ? [step, ...(step.steps as AnyStep[]).flatMap(withNested)]
    : [step];
}

function stepsOf({ branches }: Task): AnyStep[] {
  return (branches.flat() as AnyStep[]).flatMap(withNested);
}

/** Whether it names a module of the user's to import. */
export function runsCode(task: Task): boolean {
  return stepsOf(task).some(({ kind }) => kind === 'mapPartition');
}

/** The tables of the tasks' hash joins, or whatever stands for them. */
function tablesOf(tasks: readonly Task[]): object[] {
  const tables = tasks.flatMap(stepsOf).flatMap((step) => (step.kind === 'join' ? step.table : []));
  return [...new Set(tables)];
}

/** The tasks with a substitute in place of each table. */
export async function withTables(
  tasks: readonly Task[],
  substitute: (table: object) => Promise<unknown>,
): Promise<Task[]> {
  const entries = tablesOf(tasks).map(async (table) => [table, await substitute(table)] as const);
  const substitutes = new Map(await Promise.all(entries));
  const replaced = (step: AnyStep): AnyStep => {
    if (step.kind === 'join') return { ...step, table: substitutes.get(step.table) } as AnyStep;
    return step.kind === 'mergeJoin'
      ? { ...step, steps: (step.steps as AnyStep[]).map(replaced) }
      : step;
  };
  return tasks.map((task) => ({
    ...task,
    branches: task.branches.map((steps) => (steps as AnyStep[]).map(replaced)),
  }));
}
