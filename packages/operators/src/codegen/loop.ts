import { NO_BYTES, RowLoop } from '@ballpark/core';
import { inForm, partsOf, validityOf, type Form, type Value } from './value.js';

/** A loop that works with values that may be null, and may be spans of bytes. */
export class Loop extends RowLoop {
  value(form: Form, ...parts: string[]): Value {
    return { form, code: parts.map((part) => this.define(part)).join(', ') };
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
}
