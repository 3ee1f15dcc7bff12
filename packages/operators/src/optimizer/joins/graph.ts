import { columnsOf, identityOf, type Bound } from '@ballpark/core';
import { equalityIn } from '../../plan/conditions.js';
import type { JoinTree, Region, Relation } from './region.js';

/** Some of a region's relations, as a bit for each. */
export type RelationSet = number;

/** An expression over one relation. */
export interface Member {
  readonly position: number;
  readonly expr: Bound;
}

/** Expressions over inner relations that are equal in every row of the result. */
export interface KeyClass {
  readonly members: Member[];
  set: RelationSet;
}

/** A key of a relation that is not inner. It may be matched with any member of the class. */
export interface OuterKey extends Member {
  readonly keyClass: KeyClass;
}

export interface Condition {
  readonly expr: Bound;
  readonly set: RelationSet;
}

export function setOf(position: number): RelationSet {
  return 1 << position;
}

export function setIn(tree: JoinTree): RelationSet {
  return typeof tree === 'number' ? setOf(tree) : setIn(tree.left) | setIn(tree.right);
}

export function contains(set: RelationSet, part: RelationSet): boolean {
  return (set & part) === part;
}

/** How the relations of a region are connected. */
export class JoinGraph {
  readonly relations: readonly Relation[];
  readonly classes: KeyClass[] = [];
  /** The conditions that the classes do not stand for. */
  readonly others: Condition[] = [];
  /** By position: the keys, and the further conditions, of a relation that is not inner. */
  readonly outerKeys: OuterKey[][];
  readonly outerConditions: Condition[][];
  readonly #positions: ReadonlyMap<string, number>;

  constructor({ relations, conditions }: Region) {
    this.relations = relations;
    this.#positions = new Map(
      relations.flatMap(({ plan }, i) => plan.schema.map(({ name }) => [name, i])),
    );
    for (const expr of conditions) {
      const [a, b] = this.#equatedIn(expr);
      if (a && b && a.position !== b.position && this.#isInner(a) && this.#isInner(b))
        this.#unite(a, b);
      else this.others.push({ expr, set: this.setUsedBy(expr) });
    }
    this.outerKeys = relations.map(() => []);
    this.outerConditions = relations.map(() => []);
    relations.forEach(({ on }, position) => on.forEach((expr) => this.#addOuter(expr, position)));
  }

  setUsedBy(expr: Bound): RelationSet {
    return columnsOf(expr).reduce((set, name) => set | setOf(this.positionOf(name)), 0);
  }

  positionOf(column: string): number {
    return this.#positions.get(column) as number;
  }

  /** The position of the relation that a set consists of, if that is not inner. */
  outerIn(set: RelationSet): number | undefined {
    const position = 31 - Math.clz32(set);
    return set === setOf(position) && this.relations[position].how !== 'inner'
      ? position
      : undefined;
  }

  mayJoin(left: RelationSet, right: RelationSet): boolean {
    if ((left & right) !== 0 || this.outerIn(left) !== undefined) return false;
    const outer = this.outerIn(right);
    return (
      outer === undefined ||
      (this.outerKeys[outer].every(({ keyClass }) => keyClass.set & left) &&
        this.outerConditions[outer].every(({ set }) => contains(left | right, set)))
    );
  }

  /** The classes that a join of two sets matches on. */
  classesBetween(left: RelationSet, right: RelationSet): KeyClass[] {
    const outer = this.outerIn(right);
    if (outer !== undefined) return this.outerKeys[outer].map(({ keyClass }) => keyClass);
    return this.classes.filter(({ set }) => set & left && set & right);
  }

  /** The other conditions that can first be tested on a join of two sets. */
  conditionsBetween(left: RelationSet, right: RelationSet): Condition[] {
    const isNew = ({ set }: Condition): boolean =>
      contains(left | right, set) &&
      !contains(left, set) &&
      (!contains(right, set) || this.outerIn(right) !== undefined);
    return this.others.filter(isNew);
  }

  /** Each expression that is matched with a class, whichever way its relation is joined. */
  keysOf(keyClass: KeyClass): Member[] {
    return [
      ...keyClass.members,
      ...this.outerKeys.flat().filter((key) => key.keyClass === keyClass),
    ];
  }

  #isInner({ position }: Member): boolean {
    return this.relations[position].how === 'inner';
  }

  #equatedIn(condition: Bound): (Member | undefined)[] {
    const equality = equalityIn(condition);
    return (equality && !equality.matchesNulls ? equality.sides : []).map((expr) => {
      const set = this.setUsedBy(expr);
      const position = 31 - Math.clz32(set);
      return set !== 0 && set === setOf(position) ? { position, expr } : undefined;
    });
  }

  #classOf(member: Member): KeyClass {
    const identity = identityOf(member.expr);
    const known = this.classes.find(({ members }) =>
      members.some(({ expr }) => identityOf(expr) === identity),
    );
    const keyClass = known ?? { members: [member], set: setOf(member.position) };
    if (!known) this.classes.push(keyClass);
    return keyClass;
  }

  #unite(a: Member, b: Member): void {
    const [kept, gone] = [this.#classOf(a), this.#classOf(b)];
    if (kept === gone) return;
    kept.members.push(...gone.members);
    kept.set |= gone.set;
    this.classes.splice(this.classes.indexOf(gone), 1);
  }

  #addOuter(expr: Bound, position: number): void {
    const sides = this.#equatedIn(expr);
    const own = sides.find((side) => side?.position === position);
    const other = sides.find((side) => side && this.#isInner(side));
    if (own && other) this.outerKeys[position].push({ ...own, keyClass: this.#classOf(other) });
    else this.outerConditions[position].push({ expr, set: this.setUsedBy(expr) });
  }
}
