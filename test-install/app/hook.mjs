import { fromRows } from 'ballpark';
import { useEdf } from 'ballpark/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';

const edf = fromRows([{ amount: 1 }]);
const Status = () => createElement('p', null, useEdf(edf).status);
console.log(JSON.stringify(renderToString(createElement(Status))));
