import type { Observable } from 'rxjs';
import type { Shape, Snapshot } from '@ballpark/core';
import type { Account } from '../memory/account.js';
import type { Plan } from '../plan/plan.js';
import type { ScanNode } from '../plan/scan-node.js';
import type { Condense } from './condensing-sink.js';
import type { Link } from './link.js';
import type { RunOptions } from './options.js';
import type { SinkFactory, Stage } from './stage.js';

/** Rows from a scan or a stage, and the steps that are fused onto them so far. */
export interface Feed<From = ScanNode | Stage> {
  readonly from: From;
  readonly links: readonly Link[];
  /** Whether `from` only ever adds rows. */
  readonly isAppendOnly: boolean;
}

/** One feed, or after a union, several with the same columns. */
export type Flow = readonly Feed[];

/** What a node may ask for while it is turned into running code. */
export interface Lowering {
  readonly options: RunOptions & { readonly isModelled: boolean; readonly memoryLimit: number };
  /** A new account in the node's name, for what it keeps outside of sinks. */
  readonly openAccount: () => Account;
  readonly lower: (plan: Plan) => Flow;
  /** Ends a flow in a sink. Without `condense`, a union with anything but scans keeps all partials. */
  readonly drain: (flow: Flow, createSink: SinkFactory, condense?: Condense) => Stage;
  /** A plan's rows, all kept. */
  readonly stageOf: (plan: Plan) => Stage;
  /** Runs a plan on its own, for its final rows. All of it is let go once they are given. */
  readonly finalOf: (plan: Plan) => Observable<Snapshot>;
  /** The stage of a plan that has several users. */
  readonly shared: (token: object, plan: Plan) => Stage;
  /** Whether later steps would be misled by a left row of this join whose match has not come yet. */
  readonly needsAllMatches: (join: Plan) => boolean;
  /** They are asked for with each state. */
  readonly warn: (warnings: () => readonly string[]) => void;
}

export function flowFrom({ isAppendOnly }: Shape, from: ScanNode | Stage): Flow {
  return [{ from, links: [], isAppendOnly }];
}

export function withLink(flow: Flow, link: Link): Flow {
  return flow.map((feed) => ({ ...feed, links: [...feed.links, link] }));
}

export function isScanFeed(feed: Feed): feed is Feed<ScanNode> {
  return 'table' in feed.from;
}
