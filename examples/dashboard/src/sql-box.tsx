import { limit, sql, type State } from 'ballpark';
import { useEdf } from 'ballpark/react';
import { memo, useCallback, useState, type ReactNode } from 'react';
import { cellsOf } from './cells.js';
import { DropZone } from './drop-zone.js';
import { OWN_TABLE, type OwnFile } from './own-file.js';
import { Failure, Progress, Stop, Value } from './parts.js';
import { flights } from './queries.js';

const MOST_ROWS = 100;
const EXAMPLE = `SELECT origin, destination,
  count(*) AS flights,
  round(avg(delay), 2) AS delay
FROM flights
GROUP BY ALL
ORDER BY flights DESC LIMIT 7`;

const Result = memo(function Result({ state }: { state: State }): ReactNode {
  const { schema, numRows, warnings, isFinal } = state;
  const align = schema.map(({ type }) =>
    ['integer', 'decimal', 'float'].includes(type.kind) ? 'number' : undefined,
  );
  const rows = cellsOf(state).slice(0, MOST_ROWS);
  return (
    <>
      {warnings.map((warning, i) => (
        <p className="warning" key={i}>
          {warning}
        </p>
      ))}
      <div className="scroll" role="group" aria-label="Result" tabIndex={0}>
        <table>
          <thead>
            <tr>
              {schema.map(({ name }, i) => (
                <th key={name} scope="col" className={align[i]}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, i) => (
              <tr key={i}>
                {[...row].map(([name, cell], j) => (
                  <td key={name} className={align[j]}>
                    <Value cell={cell} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <small>
        {numRows > MOST_ROWS && 'The first '}
        {rows.length} {rows.length === 1 ? 'row' : 'rows'}
        {!isFinal && ' so far'}
      </small>
    </>
  );
});

export function SqlBox(): ReactNode {
  const [text, setText] = useState(EXAMPLE);
  // A new object starts a new run, even with the same text.
  const [query, setQuery] = useState<{ text: string; file?: OwnFile }>({ text });
  const { state, status, error, stop } = useEdf(() => {
    const tables = { flights, ...(query.file && { [OWN_TABLE]: query.file.table }) };
    return sql(query.text, { tables }).pipe(limit(MOST_ROWS + 1));
  }, [query]);

  const run = (): void => setQuery({ ...query, text });
  const open = useCallback((file: OwnFile) => {
    setText(file.firstQuery);
    setQuery({ text: file.firstQuery, file });
  }, []);

  return (
    <section className="card sql" aria-label="SQL">
      <div>
        <label htmlFor="query">
          Ask in SQL <small>at full speed; Ctrl+Enter runs it</small>
        </label>
        <textarea
          id="query"
          rows={6}
          spellCheck={false}
          autoCapitalize="off"
          value={text}
          onChange={(event) => setText(event.target.value)}
          onKeyDown={({ key, ctrlKey, metaKey }) => {
            if (key === 'Enter' && (ctrlKey || metaKey)) run();
          }}
        />
        <div className="controls">
          <Progress status={status} share={state?.progress ?? 0} />
          <div className="buttons">
            <Stop status={status} stop={stop} />
            <button className="primary" onClick={run}>
              Run query
            </button>
          </div>
        </div>
        <DropZone opened={query.file} onOpen={open} />
      </div>
      <div>
        {status === 'failed' ? <Failure error={error} /> : state && <Result state={state} />}
      </div>
    </section>
  );
}
