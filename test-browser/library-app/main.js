import * as ballpark from 'ballpark';
import * as rxjs from 'rxjs';

Object.assign(globalThis, { ballpark, rxjs });
