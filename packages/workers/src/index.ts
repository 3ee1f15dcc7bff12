export { defaultScheduler } from './default-scheduler.js';
export { inlineScheduler } from './inline-scheduler.js';
export { nextTurn } from './next-turn.js';
export { workerPool, type WorkerPool, type WorkerPoolOptions } from './worker-pool.js';
