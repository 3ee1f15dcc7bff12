import { LRUCache } from 'lru-cache';
import { compiling } from '../generated-code.js';
import { isInScratch, scratchBuffer } from './scratch.js';

type Kernel = (bindings: readonly unknown[], length: number) => boolean;

const SCRATCH_VIEWS = { Uint8Array, Int32Array, Float64Array, BigInt64Array };
const viewName = (arrayName: string): string => `scratch${arrayName}`;

// The engine checks its stack and reloads each array on every turn, which short bodies feel most.
const MOST_UNROLLED_LINES = 16;
const UNROLLING = 4;

// Kept across queries, because a kernel is only fast once the engine has watched it run.
const kernels = new LRUCache<string, Kernel>({ max: 4000 });

function compile(body: string, isUnrolled: boolean, before: string, after: string): Kernel {
  const turn = `{\n${body}\n}\ni = (i + 1) | 0;\n`;
  const turns = new Array(isUnrolled ? UNROLLING : 1).fill(turn).join('if (i >= length) break;\n');
  const source = `'use strict';
return (bindings, length) => {
${before}
for (let i = 0; i < length;) {\n${turns}}
${after}
return true;
};`;
  const views = Object.values(SCRATCH_VIEWS).map((View) => new View(scratchBuffer()));
  const names = Object.keys(SCRATCH_VIEWS).map(viewName);
  return compiling(() => new Function(...names, source))(...views) as Kernel;
}

/** Part of the source text, so that each kernel sees one shape of each binding and stays fast. */
function shapeOf(value: unknown): string {
  if (typeof value === 'function') return value.name;
  if (typeof value !== 'object' || value === null) return typeof value;
  // Through the prototype, since data from a queue could have a `constructor` of its own.
  return (Object.getPrototypeOf(value) as object | null)?.constructor.name ?? 'object';
}

/**
 * Writes and runs one loop over the rows `i` of a batch. Users' names and values enter only through
 * `bind`, as arguments, so the source is made of nothing but our own text.
 */
export class RowLoop {
  readonly #bindings: unknown[] = [];
  readonly #boundObjects = new Map<unknown, string>();
  readonly #offsets = new Map<unknown, string>();
  readonly #rowNames = new Map<Int32Array, string>();
  #before = '';
  #first = '';
  #after = '';
  #body = '';
  #lineCount = 0;
  #names = 0;

  /** The name under which the code can reach a value from outside. */
  bind(value: unknown): string {
    const name = this.#boundObjects.get(value) ?? this.#parameter(value, `; // ${shapeOf(value)}`);
    if (Object(value) === value) this.#boundObjects.set(value, name);
    return name;
  }

  /** Like `bind`, for a 32-bit integer, which then stays in a register. */
  bindInt(value: number): string {
    return this.#parameter(value, ' | 0;');
  }

  #parameter(value: unknown, ending: string): string {
    const index = this.#bindings.push(value) - 1;
    this.#before += `const p${index} = bindings[${index}]${ending}\n`;
    return `p${index}`;
  }

  /**
   * Code that reads or writes an element of an array. Scratch arrays are reached through views that
   * the engine can treat as constants, which makes a loop two to three times as fast.
   */
  at(array: ArrayLike<unknown>, index = 'i'): string {
    const typed = array as Int32Array;
    const arrayName = typed[Symbol.toStringTag];
    if (!(arrayName in SCRATCH_VIEWS) || !isInScratch(typed)) {
      return `${this.bind(array)}[${index}]`;
    }
    const offset =
      this.#offsets.get(array) ?? this.bindInt(typed.byteOffset / typed.BYTES_PER_ELEMENT);
    this.#offsets.set(array, offset);
    return `${viewName(arrayName)}[(${offset} + ${index}) | 0]`;
  }

  /** The current row's number among the given ones, read once however many columns need it. */
  rowIn(rows: Int32Array | undefined): string {
    if (!rows) return 'i';
    let name = this.#rowNames.get(rows);
    if (!name) {
      this.#rowNames.set(rows, (name = `v${this.#names++}`));
      this.#first += `const ${name} = ${this.at(rows)};\n`;
    }
    return name;
  }

  /** Code that calls a function from outside. */
  call(callee: (...args: never[]) => unknown, ...args: string[]): string {
    return `${this.bind(callee)}(${args.join(', ')})`;
  }

  line(code: string): this {
    this.#body += `${code}\n`;
    this.#lineCount++;
    return this;
  }

  /** Computes a value here, once for each row, and gives its name. */
  define(code: string): string {
    const name = `v${this.#names++}`;
    this.line(`let ${name} = ${code};`);
    return name;
  }

  /** A variable that keeps its value from row to row: the array's first element, held in a local. */
  carry(array: ArrayLike<unknown>): string {
    const [name, cell] = [`v${this.#names++}`, this.at(array, '0')];
    this.#before += `let ${name} = ${cell};\n`;
    this.#after += `${cell} = ${name};\n`;
    return name;
  }

  /** Holds back the lines that `write` adds, so that they can be placed inside a branch. */
  capture<Result>(write: () => Result): [code: string, result: Result] {
    const outer = this.#body;
    this.#body = '';
    const result = write();
    const code = this.#body;
    this.#body = outer;
    return [code, result];
  }

  /** Runs the lines that `write` adds only if there is no condition, or it holds. */
  onlyIf(condition: string | undefined, write: () => void): void {
    if (condition === undefined) write();
    else this.line(`if (${condition}) {\n${this.capture(write)[0]}}`);
  }

  /** False if the code gave up with `return false`. */
  run(length: number): boolean {
    const body = this.#first + this.#body;
    const key = this.#before + body + this.#after;
    let kernel = kernels.get(key);
    if (!kernel) {
      kernel = compile(body, this.#lineCount <= MOST_UNROLLED_LINES, this.#before, this.#after);
      kernels.set(key, kernel);
    }
    return kernel(this.#bindings, length);
  }
}
