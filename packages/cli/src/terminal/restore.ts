const SIGNALS: readonly NodeJS.Signals[] =
  process.platform === 'win32' ? ['SIGHUP'] : ['SIGHUP', 'SIGQUIT', 'SIGTERM', 'SIGTSTP'];

/** Calls `restore` before the process exits, is killed or is suspended, until that is called off. */
export function beforeLeaving(restore: () => void): () => void {
  const onSignal = (signal: NodeJS.Signals): void => {
    restore();
    // With no listener, the signal has its usual effect. After Ctrl-Z, the process resumes here.
    process.off(signal, onSignal);
    process.kill(process.pid, signal);
    process.on(signal, onSignal);
  };
  process.on('exit', restore);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => {
    process.off('exit', restore);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}
