export { defaultScheduler } from './default-scheduler.js';
export { inlineScheduler } from './inline-scheduler.js';
export { workerPool, type WorkerPool, type WorkerPoolOptions } from './worker-pool.js';
