import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach } from '@jest/globals';
import { aggregate, col, orderBy, readParquet, rowCount, type Edf } from 'ballpark';
import {
  startFileServer,
  type Fault,
  type FileServer,
  type Reply,
} from '../support/file-server.js';
import { sqlString, type Row, type Workspace } from './support.js';

export type Input = Parameters<typeof readParquet>[0];
export type Options = Parameters<typeof readParquet>[1];

/** Gives a function that starts a server, which lasts as long as the test. */
export function useServers(): (fault?: Fault) => Promise<FileServer> {
  const servers: FileServer[] = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  return async (fault) => {
    const server = await startFileServer();
    server.fault = fault ?? server.fault;
    servers.push(server);
    return server;
  };
}

export interface Sample {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** What DuckDB gives for `totalsOf`. */
  readonly totals: Row[];
}

/** Ten row groups. The query leaves out `note`, which is most of the file. */
export async function sampleIn(workspace: Workspace, name = 'sample', factor = 1): Promise<Sample> {
  const path = await workspace.duckDbFile(
    `${name}.parquet`,
    `SELECT i AS id, (i % 3)::INT AS kind, (${factor} * i)::INT AS amount, md5(i::TEXT) AS note FROM range(20480) t(i)`,
    'ROW_GROUP_SIZE 2048',
    'COMPRESSION uncompressed',
  );
  const totals = await workspace.query(
    `SELECT kind, sum(amount) AS amount, count(*) AS n FROM ${sqlString(path)} GROUP BY 1 ORDER BY 1`,
  );
  return { path, bytes: readFileSync(path), totals };
}

export function totalsOf(input: Input, options?: Options): Edf {
  return readParquet(input, options).pipe(
    aggregate({ amount: col('amount').sum(), n: rowCount() }, { by: ['kind'] }),
    orderBy('kind'),
  );
}

export function withHeaders(reply: Reply, headers: Reply['headers']): Reply {
  return { ...reply, headers: { ...reply.headers, ...headers } };
}

/** The requests that open a Parquet file: one for its size, and one for its footer. */
export const OPENING_CALLS = 2;

export function afterOpening(fault: Fault): Fault {
  return (reply, call, response) =>
    call.index < OPENING_CALLS ? reply : fault(reply, call, response);
}

/** The test's own time limit ends the wait. */
export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await sleep(5, undefined, { ref: false });
}
