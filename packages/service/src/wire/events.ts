import type { ErrorCode, Field, Growth, PlanField, Shape } from '@ballpark/core';

/** Goes up when an older client would misread a stream. New events and members do not raise it. */
export const FORMAT = 1;
export const CONTENT_TYPE = 'text/event-stream';

export type Json = null | boolean | number | string | readonly Json[];

/** What is certain about a final value stays behind, as it rests on data that is not sent. */
export type WireField = Field & Pick<PlanField, 'degree' | 'isAggregated'>;

export interface WireGrowth extends Omit<Growth, 'strata' | 'expansion'> {
  readonly expansion: Json;
  readonly strata?: readonly (readonly [string, Json])[] | undefined;
}

/** The data of each event, by its name. `EventSource` keeps "open" and "error" for itself. */
export interface Events {
  readonly ballpark: { readonly format: number; readonly confidences: readonly number[] };
  readonly schema: Omit<Shape, 'schema'> & {
    readonly schema: readonly WireField[];
    readonly isSilent?: boolean | undefined;
  };
  readonly clear: Record<string, never>;
  readonly rows: {
    readonly length: number;
    readonly columns: readonly (readonly Json[])[];
    /** For each column: its estimates before they were rounded to its type, or null. */
    readonly unrounded?: readonly (readonly Json[] | null)[] | undefined;
    readonly endsPartial: boolean;
    readonly stratum?: string | undefined;
    /** Lets a writer put the rows back in the order of their file. */
    readonly partition?: number | undefined;
  };
  readonly intervals: {
    readonly confidence: number;
    /** For each column: `[low, high]` or null by row, or null if it is no estimated number. */
    readonly columns: readonly (readonly Json[] | null)[];
  };
  readonly state: {
    readonly version: number;
    readonly numRows: number;
    readonly progress: number | null;
    readonly isFinal: boolean;
    readonly warnings: readonly string[];
    readonly growth: WireGrowth;
  };
  readonly failure: { readonly code: ErrorCode; readonly message: string };
  readonly end: Record<string, never>;
}

export const HEARTBEAT = ':\n\n';

/** JSON has no line breaks, so the data is always one line. */
export function eventText<Name extends keyof Events>(name: Name, data: Events[Name]): string {
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}
