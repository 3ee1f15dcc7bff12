import { singleSumQueries } from '../speed/queries.js';
import { reportRaces } from '../speed/race.js';
import type { Settings } from './settings.js';

/** The time to 1% on the forms of Q3, Q7 and Q10 that WanderJoin can run. */
export async function singleSums(settings: Settings): Promise<void> {
  const queries = singleSumQueries().filter(({ number }) => settings.queries.includes(number));
  await reportRaces('single-sums', queries, settings);
}
