/* eslint-disable @typescript-eslint/no-require-imports */
const ballpark = require('ballpark');
const rxjs = require('rxjs');
const queries = require('./queries.cjs');

import('apache-arrow')
  .then((arrow) => queries(ballpark, rxjs, arrow))
  .then((answers) => console.log(JSON.stringify(answers)));
