import {
  asyncScheduler,
  ignoreElements,
  Observable,
  tap,
  type OperatorFunction,
  type Subscription,
} from 'rxjs';

/**
 * Gathers values until there are `most`, or the first has waited `ms`. Unlike `bufferTime`, it runs no
 * timer in silence, and gives what it has before an error.
 */
export function batched<Value>(most: number, ms: number): OperatorFunction<Value, Value[]> {
  return (source) =>
    new Observable<Value[]>((subscriber) => {
      let batch: Value[] = [];
      let timer: Subscription | undefined;
      const flush = (): void => {
        const full = batch;
        timer?.unsubscribe();
        [batch, timer] = [[], undefined];
        if (full.length > 0) subscriber.next(full);
      };
      const add = (value: Value): void => {
        if (batch.push(value) >= most) flush();
        else if (ms < Infinity) timer ??= asyncScheduler.schedule(flush, ms);
      };
      subscriber.add(() => timer?.unsubscribe());
      source
        .pipe(tap({ next: add, error: flush, complete: flush }), ignoreElements())
        .subscribe(subscriber);
    });
}
