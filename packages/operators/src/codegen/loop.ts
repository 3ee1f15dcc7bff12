import { LRUCache } from 'lru-cache';
import { NO_BYTES } from '@ballpark/core';
import { inForm, partsOf, validityOf, type Form, type Value } from './value.js';

type Kernel = (bindings: readonly unknown[], length: number) => boolean;

// Kept across queries, because a kernel is only fast once the engine has watched it run.
const kernels = new LRUCache<string, Kernel>({ max: 2000 });

function compile(source: string): Kernel {
  const kernel = kernels.get(source) ?? (new Function('bindings', 'length', source) as Kernel);
  kernels.set(source, kernel);
  return kernel;
}

/** Part of the source text, so that each kernel sees one shape of each binding and stays fast. */
function shapeOf(value: unknown): string {
  if (typeof value === 'function') return value.name;
  return typeof value === 'object' && value !== null ? value.constructor.name : typeof value;
}

/**
 * Writes and runs one loop over the rows `i` of a batch. Users' names and values enter only through
 * `bind`, as arguments, so the source is made of nothing but our own text.
 */
export class Loop {
  readonly #bindings: unknown[] = [];
  readonly #boundObjects = new Map<unknown, string>();
  readonly #before: string[] = [];
  readonly #after: string[] = [];
  #lines: string[] = [];
  #names = 0;

  /** The name under which the code can reach a value from outside. */
  bind(value: unknown): string {
    const known = this.#boundObjects.get(value);
    if (known) return known;
    const index = this.#bindings.push(value) - 1;
    this.#before.push(`const p${index} = bindings[${index}]; // ${shapeOf(value)}`);
    if (Object(value) === value) this.#boundObjects.set(value, `p${index}`);
    return `p${index}`;
  }

  /** Code that calls a function from outside. */
  call(callee: (...args: never[]) => unknown, ...args: string[]): string {
    return `${this.bind(callee)}(${args.join(', ')})`;
  }

  line(code: string): void {
    this.#lines.push(code);
  }

  /** Computes a value here, once for each row, and gives its name. */
  define(code: string): string {
    const name = `v${this.#names++}`;
    this.line(`let ${name} = ${code};`);
    return name;
  }

  value(form: Form, ...parts: string[]): Value {
    return { form, code: parts.map((part) => this.define(part)).join(', ') };
  }

  /** A variable that keeps its value from row to row, and is stored in `cell` at the end. */
  carry(cell: string): string {
    const name = `v${this.#names++}`;
    this.#before.push(`let ${name} = ${cell};`);
    this.#after.push(`${cell} = ${name};`);
    return name;
  }

  /** Declares a null value, to be set by `assign` in some branch. */
  nullValue(form: Form): Value {
    const blank = form === 'bigint' ? '0n' : form === 'nested' ? 'null' : '0';
    const parts = form === 'bytes' ? [this.bind(NO_BYTES), blank, blank] : [blank];
    return { ...this.value(form, ...parts), valid: this.define('0') };
  }

  assign(target: Value, source: Value): void {
    const parts = source.form === 'bytes' ? partsOf(source) : [inForm(source, target.form)];
    partsOf(target).forEach((name, i) => this.line(`${name} = ${parts[i]};`));
    this.line(`${target.valid} = ${validityOf(source)};`);
  }

  /** Holds back the lines that `write` adds, so that they can be placed inside a branch. */
  capture<Result>(write: () => Result): [code: string, result: Result] {
    const outer = this.#lines;
    this.#lines = [];
    const result = write();
    const code = this.#lines.join('\n');
    this.#lines = outer;
    return [code, result];
  }

  /** Runs the lines that `write` adds only if there is no condition, or it holds. */
  onlyIf(condition: string | undefined, write: () => void): void {
    if (condition === undefined) write();
    else this.line(`if (${condition}) {\n${this.capture(write)[0]}\n}`);
  }

  /** False if the code gave up with `return false`. */
  run(length: number): boolean {
    const source = [
      "'use strict';",
      ...this.#before,
      'for (let i = 0; i < length; i++) {',
      ...this.#lines,
      '}',
      ...this.#after,
      'return true;',
    ].join('\n');
    return compile(source)(this.#bindings, length);
  }
}
