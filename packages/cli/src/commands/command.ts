import type { Settings } from '../arguments/settings.js';
import type { Interrupts } from '../process/interrupts.js';

/** Does its work and writes its output, or throws. */
export type Command = (
  operands: readonly string[],
  settings: Settings,
  interrupts: Interrupts,
) => Promise<void>;
