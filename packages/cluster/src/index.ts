export {
  clusterScheduler,
  type ClusterScheduler,
  type ClusterSchedulerOptions,
} from './client/cluster-scheduler.js';
export {
  clusterWorker,
  type ClusterWorker,
  type ClusterWorkerOptions,
} from './worker/cluster-worker.js';
