import type { DataType, TimeUnit } from '@ballpark/core';

/** How the values of one Arrow type lie in buffers, and what they mean. Plain data. */
export interface Layout {
  readonly kind:
    'null' | 'bits' | 'fixed' | 'bytes' | 'views' | 'list' | 'fixedList' | 'struct' | 'unreadable';
  readonly type: DataType;
  /** The bytes in a value, an offset or a view, or the items in a list of fixed size. */
  readonly width: number;
  /** Apart from those that views point into. */
  readonly bufferCount: number;
  readonly children: readonly Layout[];
  /** The values are codes for the entries of this dictionary. */
  readonly dictionary?: Dictionary | undefined;
  /** The name of a type, here or further down, that we have none for. */
  readonly obstacle?: string | undefined;
}

export interface Dictionary {
  readonly id: number;
  readonly entries: Layout;
  /** Of its codes. */
  readonly signed: boolean;
}

export interface NamedLayout {
  readonly name: string;
  readonly layout: Layout;
}

/** In the order of Arrow's own enumeration. */
export const TIME_UNITS: readonly TimeUnit[] = ['s', 'ms', 'us', 'ns'];
export const VIEW_BYTES = 16;

/** Whether each row takes at least a bit, so that the size of a file bounds their number. */
export function takesBytes({ kind, width, children }: Layout): boolean {
  if (kind === 'struct') return children.some(takesBytes);
  return kind === 'bits' || (width > 0 && (kind !== 'fixedList' || takesBytes(children[0])));
}
