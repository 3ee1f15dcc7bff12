import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Flights } from './flights.js';
import { SqlBox } from './sql-box.js';

createRoot(document.querySelector('main')!).render(
  <StrictMode>
    <Flights />
    <SqlBox />
  </StrictMode>,
);
