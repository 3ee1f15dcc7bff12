import type { Bound } from '@ballpark/core';
import { call, integerNode } from '@ballpark/operators';
import { ofAllRows, type Compute, type SqlAggregate } from './aggregate-definition.js';
import { asDouble, doubleNode, NULL_VALUE, plus, wherePresent } from './building.js';
import type { Table } from './definition.js';
import { A_REAL } from './parameters.js';

const ZERO = doubleNode(0);

/** A sample's variance or covariance as that of a population, which is 0 for a single row. */
function ofPopulation(ofSample: Bound, rows: Bound): Bound {
  const shrunk = call('mul', ofSample, call('div', plus(rows, -1), rows));
  return call('when', call('eq', rows, integerNode(1)), ZERO, shrunk);
}

function populationVariance(value: Bound, compute: Compute): Bound {
  return ofPopulation(compute('variance', [value]), compute('count', [value]));
}

/** The statistics of the rows in which neither of two values is null. Each is computed on demand. */
class Pairs {
  readonly x: Bound;
  readonly y: Bound;

  /** As in SQL, the dependent value comes first. */
  constructor(
    [y, x]: readonly Bound[],
    readonly compute: Compute,
  ) {
    this.x = wherePresent(x, y);
    this.y = wherePresent(y, x);
  }

  count(): Bound {
    return this.compute('count', [this.x]);
  }

  mean(value: Bound): Bound {
    return this.compute('avg', [value]);
  }

  variance(value: Bound): Bound {
    return populationVariance(value, this.compute);
  }

  sampleCovariance(): Bound {
    const [x, y] = [this.x, this.y].map(asDouble);
    return this.compute('covariance', [call('mul', x, y), x, y]);
  }

  covariance(): Bound {
    return ofPopulation(this.sampleCovariance(), this.count());
  }

  correlation(): Bound {
    const [spreadX, spreadY] = [this.x, this.y].map((value) => call('sqrt', this.variance(value)));
    return call('div', this.covariance(), call('mul', spreadX, spreadY));
  }

  slope(): Bound {
    return call('div', this.covariance(), this.variance(this.x));
  }

  /** `ifSteady` where one of the two values never varies, and otherwise `result`. */
  unlessSteady(value: Bound, ifSteady: Bound, result: Bound): Bound {
    return call('when', call('eq', this.variance(value), ZERO), ifSteady, result);
  }
}

function intercept(pairs: Pairs): Bound {
  const { x, y } = pairs;
  const height = call('sub', pairs.mean(y), call('mul', pairs.slope(), pairs.mean(x)));
  return pairs.unlessSteady(x, NULL_VALUE, height);
}

function determination(pairs: Pairs): Bound {
  const squared = call('pow', pairs.correlation(), integerNode(2));
  const share = pairs.unlessSteady(pairs.y, doubleNode(1), squared);
  return pairs.unlessSteady(pairs.x, NULL_VALUE, share);
}

function ofOne(bind: (value: Bound, compute: Compute) => Bound): SqlAggregate {
  return ofAllRows([A_REAL], ([value], compute) => bind(value, compute));
}

function ofPairs(bind: (pairs: Pairs) => Bound): SqlAggregate {
  return ofAllRows([A_REAL, A_REAL], (args, compute) => bind(new Pairs(args, compute)));
}

export const statistics: Table<SqlAggregate> = {
  'variance var_samp': ofOne((value, compute) => compute('variance', [value])),
  'stddev stddev_samp': ofOne((value, compute) => compute('stddev', [value])),
  var_pop: ofOne(populationVariance),
  stddev_pop: ofOne((value, compute) => call('sqrt', populationVariance(value, compute))),
  'geomean geometric_mean': ofOne((value, compute) =>
    call('exp', compute('avg', [call('ln', value)])),
  ),
  covar_samp: ofPairs((pairs) => pairs.sampleCovariance()),
  covar_pop: ofPairs((pairs) => pairs.covariance()),
  corr: ofPairs((pairs) => pairs.correlation()),
  regr_count: ofPairs((pairs) => pairs.count()),
  regr_avgx: ofPairs((pairs) => pairs.mean(pairs.x)),
  regr_avgy: ofPairs((pairs) => pairs.mean(pairs.y)),
  regr_slope: ofPairs((pairs) => pairs.slope()),
  regr_intercept: ofPairs(intercept),
  regr_r2: ofPairs(determination),
};
