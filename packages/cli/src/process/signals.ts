const IS_WINDOWS = process.platform === 'win32';
const FATAL: readonly NodeJS.Signals[] = IS_WINDOWS ? ['SIGHUP'] : ['SIGHUP', 'SIGQUIT', 'SIGTERM'];
const SUSPENDING: readonly NodeJS.Signals[] = IS_WINDOWS ? [] : ['SIGTSTP'];

function beforeSignals(signals: readonly NodeJS.Signals[], cleanUp: () => void): () => void {
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    // With no listener, the signal has its usual effect. After Ctrl-Z, the process resumes here.
    process.off(signal, onSignal);
    process.kill(process.pid, signal);
    process.on(signal, onSignal);
  };
  for (const signal of signals) process.on(signal, onSignal);
  return () => signals.forEach((signal) => process.off(signal, onSignal));
}

/** Calls `cleanUp` before a signal ends the process, until that is called off. */
export function beforeDying(cleanUp: () => void): () => void {
  return beforeSignals(FATAL, cleanUp);
}

/** Calls `restore` before the process exits, is killed or is suspended, until that is called off. */
export function beforeLeaving(restore: () => void): () => void {
  const callOff = beforeSignals([...FATAL, ...SUSPENDING], restore);
  process.on('exit', restore);
  return () => {
    process.off('exit', restore);
    callOff();
  };
}
