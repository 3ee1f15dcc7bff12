import { isPartitionFolder } from './folder-names.js';

/** `doubtful` is left out as `other` is, but with a warning, since it may hold rows. */
export type Verdict = 'data' | 'doubtful' | 'other';

// What Hadoop, Spark, Databricks and file systems leave beside the data.
const BOOKKEEPING =
  /^(_(SUCCESS|(common_|spark_)?metadata|temporary|delta_log|symlink_format_manifest|_MACOSX|(started|committed)_\w+)|[^=]*\.crc|.*_\$folder\$|lost\+found)$/s;
const DOCUMENT = /^(readme|licen[cs]e|copying|notice|changelog|manifest|makefile|\w+sums)$/i;
// Hive's 000000_0, Spark's part-00000, Athena's 20240301_101500_00007_…, Redshift's 0000_part_00, a UUID.
const NUMBERED_PART = /\d{5}|^\d{4}_part_|[\da-f]{8}-[\da-f]{4}-/;
const PACKING = /(\.(c\d{3}|gz|gzip|snappy|zst|zstd|bz2|lz4|lzo|xz|br|deflate))+$/;
const READABLE_PACKING = /^(\.c\d{3})?(\.gz)?$/;

export function isBookkeeping(name: string): boolean {
  return BOOKKEEPING.test(name);
}

/** Hive, Spark and Arrow all pass over a name that starts with "_", unless it is a key. */
function isSetAside(names: readonly string[]): boolean {
  return names.some((name) => name.startsWith('_') && !isPartitionFolder(name));
}

function verdictOnName(
  given: string,
  extensions: readonly string[],
  readsUnnamed: boolean,
): Verdict {
  const name = given.toLowerCase();
  if (extensions.some((extension) => name.endsWith(extension))) return 'data';
  const stem = name.replace(PACKING, '');
  if (extensions.some((extension) => stem.endsWith(extension))) return 'doubtful';
  if (stem.includes('.') || DOCUMENT.test(stem)) return 'other';
  const isReadable = READABLE_PACKING.test(name.slice(stem.length));
  return isReadable && (readsUnnamed || NUMBERED_PART.test(stem)) ? 'data' : 'doubtful';
}

/** Which of the files beneath a folder hold its rows. Each path is a list of names. */
export function verdictsOn(
  paths: readonly (readonly string[])[],
  extensions: readonly string[],
): Verdict[] {
  const judge = (readsUnnamed: boolean): Verdict[] =>
    paths.map((names) => {
      const verdict = verdictOnName(names[names.length - 1], extensions, readsUnnamed);
      return verdict === 'data' && isSetAside(names) ? 'doubtful' : verdict;
    });
  const verdicts = judge(false);
  // Where nothing else looks like data, any file without an extension is taken for it.
  return verdicts.includes('data') ? verdicts : judge(true);
}
