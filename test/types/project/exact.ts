import type { Observable } from 'rxjs';
import type { State } from 'ballpark';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `rowsOf(edf).are<Row>()` compiles only for exactly that type: not a wider one, nor `any`. */
export declare function rowsOf<Row>(edf: Observable<State<Row>>): {
  are<Expected>(...mismatch: Same<Row, Expected> extends true ? [] : [actual: Row]): void;
};
