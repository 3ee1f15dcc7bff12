import type { ColumnFacts } from '../statistics/columns.js';
import { domainOf } from '../statistics/columns.js';
import {
  compoundDomain,
  estimateOf,
  factsOfExpr,
  rowsPerLeftRow,
  type Estimate,
} from '../statistics/estimate.js';
import { shareOf, type Columns } from '../statistics/selectivity.js';
import { equalityIn } from '../../plan/conditions.js';
import {
  contains,
  setOf,
  type Condition,
  type JoinGraph,
  type KeyClass,
  type Member,
  type RelationSet,
} from './graph.js';

/** A factor on the rows of every set that holds all of these relations. */
interface Factor {
  readonly set: RelationSet;
  readonly factor: number;
}

/** Estimates the rows of any set of a region's relations, whatever the order that joins them. */
export class JoinSizes {
  readonly #estimates: readonly Estimate[];
  readonly #domains: ReadonlyMap<KeyClass, number>;
  readonly #factors: readonly Factor[];
  readonly #known = new Map<RelationSet, number>();
  readonly #columns: Columns = {
    column: (name) => this.#estimates[this.graph.positionOf(name)].column(name),
  };

  constructor(private readonly graph: JoinGraph) {
    this.#estimates = graph.relations.map(({ plan }) => estimateOf(plan));
    this.#domains = new Map(
      graph.classes.map((each) => [each, domainOf(graph.keysOf(each).map(this.#factsOf))]),
    );
    this.#factors = [
      ...graph.relations.map((_, position) => ({
        set: setOf(position),
        factor: this.#factorOf(position),
      })),
      ...graph.others.map((condition) => ({
        set: condition.set,
        factor: this.#shareOf(condition),
      })),
      ...this.#compoundKeys(),
    ];
  }

  domainOf(keyClass: KeyClass): number {
    return this.#domains.get(keyClass) as number;
  }

  rowsOf(set: RelationSet): number {
    const rows = this.#known.get(set) ?? this.#estimate(set);
    this.#known.set(set, rows);
    return rows;
  }

  #estimate(set: RelationSet): number {
    let rows = 1;
    for (const each of this.#factors) if (contains(set, each.set)) rows *= each.factor;
    for (const [{ set: holders }, domain] of this.#domains) {
      // Each relation of a class after the first must agree with it.
      for (let rest = set & holders; (rest &= rest - 1);) rows /= domain;
    }
    return Math.max(1, rows);
  }

  readonly #factsOf = ({ expr, position }: Member): ColumnFacts =>
    factsOfExpr(expr, this.#estimates[position]);

  #shareOf({ expr }: Condition): number {
    const sides = equalityIn(expr)?.sides.map((side) => ({
      expr: side,
      set: this.graph.setUsedBy(side),
    }));
    if (!sides?.every(({ set }) => set !== 0)) return shareOf([expr], this.#columns);
    const rows = Math.max(...this.#estimates.map((estimate) => estimate.rows));
    return 1 / domainOf(sides.map((side) => factsOfExpr(side.expr, { ...this.#columns, rows })));
  }

  #factorOf(position: number): number {
    const { how } = this.graph.relations[position];
    const { rows } = this.#estimates[position];
    if (how === 'inner') return Math.max(1, rows);
    const keys = this.graph.outerKeys[position].map(({ keyClass }) =>
      this.graph.keysOf(keyClass).map(this.#factsOf),
    );
    const passing = this.graph.outerConditions[position].reduce(
      (share, each) => share * this.#shareOf(each),
      1,
    );
    return rowsPerLeftRow(how, (rows * passing) / compoundDomain(keys));
  }

  /** Takes back what treating the columns of a compound key as independent would lose. */
  #compoundKeys(): Factor[] {
    const { relations, classes } = this.graph;
    const pairs = relations.flatMap((_, a) =>
      relations.slice(0, a).map((__, b) => setOf(a) | setOf(b)),
    );
    return pairs.flatMap((set) => {
      const shared = classes.filter((keyClass) => contains(keyClass.set, set));
      if (shared.length < 2) return [];
      const keys = shared.map(({ members }) =>
        members.filter(({ position }) => set & setOf(position)).map(this.#factsOf),
      );
      const independent = shared.reduce(
        (product, keyClass) => product * this.domainOf(keyClass),
        1,
      );
      return [{ set, factor: Math.max(1, independent / compoundDomain(keys)) }];
    });
  }
}
