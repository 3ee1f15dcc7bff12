import { AsyncLocalStorage } from 'node:async_hooks';

/** Does some work for a run, which answers for any uncaught error that comes of it. */
export type Tracer = <Result>(runId: string, work: () => Result) => Result;

/** An error that cannot be traced to a run ends the thread. */
export function traceErrors(blame: (runId: string, error: unknown) => void): Tracer {
  const runs = new AsyncLocalStorage<string>();
  const trace = (error: unknown): void => {
    const runId = runs.getStore();
    if (runId === undefined) throw error;
    blame(runId, error);
  };
  process.on('uncaughtException', trace).on('unhandledRejection', trace);
  return (runId, work) => runs.run(runId, work);
}
