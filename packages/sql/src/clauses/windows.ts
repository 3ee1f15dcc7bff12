import type { FuncCall, Node, WindowDef } from 'libpg-query';
import {
  isNumber,
  MILLIS_PER_DAY,
  quote,
  scaleOf,
  type Bound,
  type BoundSortKey,
} from '@ballpark/core';
import { bindWindowCall, columnNode, windowNode, type WindowFrame } from '@ballpark/operators';
import { bindAll, bindExpr, bindFixed } from '../expressions/bind.js';
import { bindAggregateCall, bindSortKeys, WINDOW_FUNCTIONS } from '../expressions/calls.js';
import { expectKey, fixedInterval } from '../expressions/intervals.js';
import { isAggregate, type Compute } from '../functions/index.js';
import { named } from '../names.js';
import type { Scope } from '../scope.js';
import { invalidSql, unsupported } from '../syntax/errors.js';
import { lastNameOf } from '../syntax/tree.js';

// The bits of PostgreSQL's frame options.
const OWN_FRAME = 0x1;
const ROWS = 0x4;
const GROUPS = 0x8;
const EXCLUSIONS = 0x38000;
const START = { unbounded: 0x20, preceding: 0x800 };
const END = { unbounded: 0x100, preceding: 0x1000 };

/** A window with what it takes from a named one, which may in turn build on an earlier one. */
function resolved(
  window: WindowDef,
  name: string | undefined,
  declared: readonly WindowDef[],
): WindowDef {
  if (name === undefined) return window;
  const [found] = named(declared, name, (each) => each.name);
  if (!found) throw invalidSql(`There is no window called ${quote(name)}.`);
  const base = resolved(found, found.refname, declared.slice(0, declared.indexOf(found)));
  const keepsFrame = !((window.frameOptions ?? 0) & OWN_FRAME);
  const { frameOptions, startOffset, endOffset } = keepsFrame ? base : window;
  return { ...base, ...window, frameOptions, startOffset, endOffset };
}

/** In rows, or in the units of the key: days for a date and milliseconds for a timestamp. */
function distanceOf(node: Node, key: Bound | undefined, scope: Scope): number {
  const kind = key?.type.kind;
  if (kind === 'date' || kind === 'timestamp') {
    const interval = fixedInterval(bindExpr(node, scope));
    if (!interval)
      throw invalidSql(
        "A RANGE of dates or timestamps needs an interval, as in INTERVAL '7 days'.",
      );
    if (interval.months !== 0) throw unsupported('A RANGE of months or years', 'Give it in days.');
    const millis = interval.days * MILLIS_PER_DAY + interval.micros / 1000;
    return kind === 'date' ? millis / MILLIS_PER_DAY : millis;
  }
  const { value, type } = bindFixed(node, scope.statement, 'a frame');
  if (value === null || !isNumber(type)) throw invalidSql('A frame is bounded by numbers.');
  return Number(value) / 10 ** scaleOf(type);
}

function frameOf(window: WindowDef, orderBy: readonly BoundSortKey[], scope: Scope): WindowFrame {
  const { frameOptions: options = 0, startOffset, endOffset } = window;
  if (options & GROUPS) throw unsupported('A GROUPS frame');
  if (options & EXCLUSIONS) throw unsupported('EXCLUDE in a frame');
  const unit = options & ROWS ? 'rows' : 'range';
  const bound = (bits: typeof START, offset: Node | undefined, furthest: number): number => {
    if (options & bits.unbounded) return furthest;
    const distance = offset
      ? distanceOf(offset, unit === 'range' ? orderBy[0]?.expr : undefined, scope)
      : 0;
    if (distance < 0) throw invalidSql('PRECEDING and FOLLOWING take no negative distance.');
    return options & bits.preceding ? 0 - distance : distance;
  };
  return {
    unit,
    start: bound(START, startOffset, -Infinity),
    end: bound(END, endOffset, Infinity),
  };
}

/** Binds a call with OVER. `declared` is the query's WINDOW clause. */
export function bindWindow(given: FuncCall, declared: readonly WindowDef[], outer: Scope): Bound {
  const name = lastNameOf(given.funcname);
  const scope: Scope = {
    ...outer,
    window: () => {
      throw invalidSql('A window function cannot be used inside another. Use a subquery.');
    },
  };
  const { over = {} } = given;
  const window = resolved(over, over.name ?? over.refname, declared);
  const partitionBy = bindAll(window.partitionClause, scope).map((key) =>
    expectKey('PARTITION BY', key),
  );
  const orderBy = bindSortKeys(window.orderClause, scope);
  const frame = scope.statement.script.at(window.location, () => frameOf(window, orderBy, scope));

  const compute: Compute = (engineName, args, settings) => {
    const call = bindWindowCall(engineName, args, frame, settings);
    const output = { name: scope.statement.names.fresh(name), call };
    scope.attachments.push({
      needs: [],
      attachTo: (plan) => windowNode(plan, partitionBy, orderBy, [output]),
    });
    return columnNode({ name: output.name, type: call.type });
  };
  const own = WINDOW_FUNCTIONS.get(name);
  if (!own && isAggregate(name)) return bindAggregateCall(given, scope, compute);
  if (!own) throw unsupported(`The window function ${quote(name)}`);
  if (given.agg_star || given.agg_distinct || given.agg_filter || given.agg_order)
    throw invalidSql(`${name}() takes no *, DISTINCT, FILTER or ORDER BY of its own.`);
  return compute(own, bindAll(given.args, scope));
}
