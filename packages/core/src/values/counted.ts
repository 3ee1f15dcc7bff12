/** Such as "1 row" or "6,001,215 rows". `toLocaleString` would take 15 ms to start. */
export function counted(count: number, noun: string): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${noun}${count === 1 ? '' : 's'}`;
}
