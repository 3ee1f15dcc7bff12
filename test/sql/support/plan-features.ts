/** One query's plans, as `explain` prints them. The unoptimized one may have been too slow to run. */
export interface Plans {
  readonly auto: string;
  readonly keepJoins: string;
  readonly off?: string;
}

const depthOf = (line: string): number => line.search(/\S/);
const matches = (plan: string, pattern: RegExp): string[] => plan.match(pattern) ?? [];

/** The line of each step that fits the pattern, followed by those of its inputs. */
function stepsIn(plan: string, pattern: RegExp): string[][] {
  const lines = plan.split('\n');
  return lines.flatMap((line, at) => {
    if (!pattern.test(line)) return [];
    const end = lines.findIndex((other, i) => i > at && depthOf(other) <= depthOf(line));
    const below = lines.slice(at + 1, end < 0 ? undefined : end);
    return [[line, ...below.filter((other) => depthOf(other) === depthOf(line) + 2)]];
  });
}

function hasMore(pattern: RegExp, plan: string, other = plan): boolean {
  return matches(plan, pattern).length > matches(other, pattern).length;
}

/** The optimizer's choices that only large tables bring about. */
export const PLAN_FEATURES: Readonly<Record<string, (plans: Plans) => boolean>> = {
  'reordered joins': ({ auto, keepJoins }) => {
    const [chosen, written] = [auto, keepJoins].map((plan) => matches(plan, /scan "[^"]*"/g));
    return chosen.length === written.length && chosen.join() !== written.join();
  },
  'a merge join': ({ auto }) => auto.includes('merge join'),
  'a flipped left join': ({ auto, keepJoins }) => hasMore(/right hash join/g, auto, keepJoins),
  'an evolving join': ({ auto }) => auto.includes('kept and joined again'),
  'a waiting join': ({ auto }) =>
    stepsIn(auto, /join.*\(blocks/).some(([, , right]) => right.includes('(revises')),
  'a key filter below an aggregate': ({ auto, keepJoins }) =>
    hasMore(/aggregate .*\n *semi hash join/g, auto, keepJoins),
  'a shared subplan': ({ auto, off }) => hasMore(/shared #\d+ \(/g, auto, off),
};
