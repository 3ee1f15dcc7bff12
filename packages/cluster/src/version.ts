// The build defines it, as the release and a hash of the code that runs tasks.
declare const BALLPARK_VERSION: string;

/** Tasks have no stable format, so two builds of one release count as different if that code does. */
export function ownVersion(): string {
  return BALLPARK_VERSION;
}
