// A process that scores the cases which its parent sends, so that the suite can use every core.
import { workerPool } from 'ballpark';
import { allCases } from './cases.js';
import { rememberingScheduler } from './remembering-scheduler.js';
import { score, scoreStops, truthsOf, type Score, type StopScore } from './scoring.js';

export interface Request {
  readonly index: number;
  readonly scale: number;
  readonly seeds: number;
}

export type Estimator = 'auto' | 'growth';
export type Verdict = Record<Estimator, Score & { readonly stops?: StopScore }>;

const pool = workerPool({ size: 1 });

async function judge({ index, scale, seeds }: Request): Promise<Verdict> {
  const given = (await allCases(scale))[index];
  const scheduler = rememberingScheduler(pool);
  const truths = await truthsOf(given, { scheduler });
  const scoreOf = async (estimator: Estimator): Promise<Verdict[Estimator]> => ({
    ...(await score(given, truths, { scheduler, estimator }, seeds)),
    stops: given.error
      ? await scoreStops(given, truths, { scheduler, estimator }, seeds)
      : undefined,
  });
  return { auto: await scoreOf('auto'), growth: await scoreOf('growth') };
}

process.on(
  'message',
  (request: Request) => void judge(request).then((verdict) => process.send?.(verdict)),
);
process.on('disconnect', () => process.exit());
