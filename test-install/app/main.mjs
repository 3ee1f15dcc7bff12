import * as arrow from 'apache-arrow';
import * as ballpark from 'ballpark';
import * as rxjs from 'rxjs';
import queries from './queries.cjs';

console.log(JSON.stringify(await queries(ballpark, rxjs, arrow)));
