export { defaultScheduler } from './default-scheduler.js';
export { inlineScheduler } from './inline-scheduler.js';
export { nextTurn } from './next-turn.js';
export { workerPool, type WorkerPool, type WorkerPoolOptions } from './worker-pool.js';
export { QueueingScheduler, type Result } from './queueing-scheduler.js';
export { locationsOf, withLocations } from './remote-task.js';
export { failureOf, failureReply, type Failure } from './reply.js';
