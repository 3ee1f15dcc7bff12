// A terminal that does not know its size reports 0.
const USUAL_COLUMNS = 80;
const USUAL_ROWS = 24;

/** The last column stays free: erasing the rest of a full line would take its last character. */
export function usableColumns({ columns }: { readonly columns: number }): number {
  return (columns || USUAL_COLUMNS) - 1;
}

export function usableRows({ rows }: { readonly rows: number }): number {
  return rows || USUAL_ROWS;
}
