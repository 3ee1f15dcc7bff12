import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { FakeTerminal } from '../../packages/cli/test/fake-terminal.js';
import { useWorkspace } from '../sources/support.js';
import { COMMAND, endlessSales, launch, type Running } from './support.js';

const hasScript = String(spawnSync('script', ['--version']).stdout).includes('util-linux');
const workspace = await useWorkspace();

/** Runs the command on a pseudo-terminal of 80 by 24. */
function onTerminal(sql: string, flags = '', env: NodeJS.ProcessEnv = {}): Running {
  const line = `stty cols 80 rows 24 -echo; echo $$ > "$PID_FILE"; exec "$NODE" "$COMMAND" ${flags} "$SQL"`;
  const words = { NODE: process.execPath, COMMAND, SQL: sql, PID_FILE: workspace.path('pid') };
  const settings = { SHELL: '/bin/sh', TERM: 'xterm', NO_COLOR: '', ...env };
  return launch('script', ['-qec', line, '/dev/null'], { ...words, ...settings });
}

function terminalAfter(output: string): FakeTerminal {
  const terminal = new FakeTerminal(100, 24);
  terminal.write(output);
  return terminal;
}

const ENDLESS = hasScript ? await endlessSales(workspace) : '';

(hasScript ? describe : describe.skip)('on a terminal', () => {
  it('updates in place, and leaves one marked estimate after Ctrl-C', async () => {
    const { child, ending, printed } = onTerminal(ENDLESS);
    await printed(/± \d.*left/s);
    child.stdin.write('\x03');
    const { code, stdout } = await ending;
    expect(code).toBe(130);
    expect(terminalAfter(stdout)).toMatchObject({
      isCursorShown: true,
      screen: [/^shop +total$/, /^─/, /0 .* ± /, /1 .* ± /, /2 .* ± /, /^Partial estimate/].map(
        (line) => expect.stringMatching(line),
      ),
    });
  });

  it('restores the cursor when it is killed', async () => {
    const { ending, printed } = onTerminal(ENDLESS);
    await printed(/read/);
    process.kill(Number(readFileSync(workspace.path('pid'), 'utf8')), 'SIGTERM');
    const { code, stdout } = await ending;
    expect(code).toBe(143);
    expect(terminalAfter(stdout)).toMatchObject({ isCursorShown: true, screen: [] });
  });

  it('ends with the exact answer', async () => {
    const count = `SELECT count(*) AS n FROM '${workspace.path('part.parquet')}'`;
    const { screen } = terminalAfter((await onTerminal(count).ending).stdout);
    expect(screen).toEqual([
      '      n',
      '───────',
      '2000000',
      expect.stringMatching(/^1 row, exact/),
    ]);
  });

  it('writes no control codes to a dumb terminal', async () => {
    const { stdout } = await onTerminal(ENDLESS, '--within 400ms', { TERM: 'dumb' }).ending;
    expect(stdout).toContain('Partial estimate');
    expect(stdout).not.toContain('\x1b');
  });

  it('spells out control characters in CSV', async () => {
    const file = await workspace.duckDbFile('bell.parquet', `SELECT chr(27) || 'c' AS "\x07"`);
    const { stdout } = await onTerminal(`SELECT * FROM '${file}'`, '-f csv').ending;
    expect(terminalAfter(stdout).screen).toEqual(['\\u0007', '\\u001bc']);
  });
});
