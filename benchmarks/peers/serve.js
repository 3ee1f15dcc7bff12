/** Answers the parent's calls of `tasks`, each with its result and the time that it took. */
export function serve(tasks) {
  process.on('message', async ({ task, args }) => {
    const start = performance.now();
    const rows = await tasks[task](...args);
    process.send({ ms: performance.now() - start, rows });
  });
  process.on('disconnect', () => process.exit());
}
