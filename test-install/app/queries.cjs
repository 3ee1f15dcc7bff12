// What a user does with the library, however it was loaded.

module.exports = async function queries(ballpark, rxjs, arrow) {
  const { aggregate, col, finalState, fromArrow, readParquet, rowCount, sql, where } = ballpark;
  const rowsOf = async (edf) => (await finalState(edf)).rows();

  let threads = 0;
  process.on('worker', () => threads++);
  const scheduler = ballpark.workerPool({ size: 2 });
  const edf = readParquet('zstd.parquet').pipe(
    where(col('shop').ne('s0')),
    aggregate({ n: rowCount(), total: col('amount').sum() }, { by: ['shop'] }),
    ballpark.orderBy('shop'),
    ballpark.withOptions({ scheduler }),
  );
  const state = await rxjs.lastValueFrom(edf);
  await scheduler.close();

  const copies = {};
  for (const format of ['Parquet', 'Arrow', 'Csv', 'Json']) {
    const path = `copy.${format.toLowerCase()}`;
    await ballpark[`write${format}`](edf, path);
    copies[format] = await rowsOf(ballpark[`read${format}`](path));
  }

  const table = state.toArrow();
  return {
    rows: state.rows(),
    usedThreads: threads > 0,
    isObservable: edf instanceof rxjs.Observable,
    isTable: table.constructor === arrow.Table,
    throughArrow: await rowsOf(fromArrow(arrow.tableFromIPC(arrow.tableToIPC(table)))),
    copies,
    sql: await rowsOf(
      sql(
        `SELECT shop, count(*) AS n, sum(amount) AS total FROM sales
         WHERE regexp_matches(shop, '[1-9]$') GROUP BY shop ORDER BY shop`,
        { tables: { sales: readParquet('snap*.parquet') } },
      ),
    ),
  };
};
