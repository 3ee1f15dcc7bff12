export function durationText(ms: number): string {
  if (ms < 995) return `${(ms / 1000).toFixed(2)} s`;
  if (ms < 9950) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** For a run that has not ended, so it never says 100%. */
export function percentText(progress: number): string {
  if (progress > 0 && progress < 0.01) return '<1%';
  return `${Math.min(99, Math.floor(progress * 100))}%`;
}
