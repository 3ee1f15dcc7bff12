// What clients and workers keep in Redis. Every key expires unless a living process renews it.

import type { Outcome } from '@ballpark/core';
import type { Failure } from '@ballpark/workers';

export const PREFIX = 'ballpark';
export const BEAT_MS = 500;
export const LEASE_MS = 30_000;

// The second is on its way while the first runs.
export const JOBS_PER_THREAD = 2;

/** A queue for each version, so that old and new workers can serve side by side during an upgrade. */
export function queueName(version: string): string {
  return `tasks-${version}`;
}

/** A sorted set of the workers, by when each counts as gone. */
export const ROSTER_KEY = `${PREFIX}:workers`;

/** A hash of one run's join tables. While it exists, the run's jobs are wanted. */
export function leaseKey(lease: string): string {
  return `${PREFIX}:run:${lease}`;
}

export function chunkField(table: number, chunk: number): string {
  return `${table}.${chunk}`;
}

/** A list of the letters for one client. BullMQ's own results are JSON, and go to every listener. */
export function inboxKey(client: string): string {
  return `${PREFIX}:inbox:${client}`;
}

/** Stands in a task for a join's table. */
export interface TableRef {
  readonly id: number;
  readonly chunks: number;
}

/** A job's data: one bundle of tasks. */
export interface Order {
  readonly version: string;
  readonly client: string;
  readonly lease: string;
  /** Encoded, in base64. */
  readonly tasks: string;
}

export type TaskReply = { readonly outcomes: readonly Outcome[] } | Failure;

export type JobReply = { readonly replies: readonly TaskReply[] } | { readonly failure: Failure };

export type Letter = JobReply & { readonly job: string };
