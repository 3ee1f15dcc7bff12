import { BallparkError, forLackOf, lackingColumnOf } from '@ballpark/core';
import { bindLiteral } from '@ballpark/operators';
import { unknownColumn, type Lookup, type Relation } from './scope.js';

/**
 * The aliases in a clause over rows. An empty table's unknown column of the same name would come
 * first, so it is taken where there can be no row to tell, or where the alias makes no sense.
 * Otherwise that error names the column, which a source that was only sampled may yet find.
 */
export function aliasesBeside({ columns, emptyTables }: Relation, aliases: Lookup): Lookup {
  const mayHaveAny = emptyTables.length > 0;
  const find: Lookup['find'] = (name) => {
    if (mayHaveAny && columns.length === 0 && name.length === 1) return bindLiteral(null);
    try {
      return aliases.find(name);
    } catch (error) {
      if (!(error instanceof BallparkError) || error.code !== 'INVALID_SQL') throw error;
      if (mayHaveAny) return bindLiteral(null);
      throw forLackOf(name[0], error);
    }
  };
  return { ...aliases, find };
}

/** In an aggregate, a name that leads only to the alias of another is taken for a missing column. */
export function insideAggregate(rows: Lookup): Lookup {
  const find: Lookup['find'] = (name) => {
    try {
      return rows.find(name);
    } catch (error) {
      if (!(error instanceof BallparkError) || lackingColumnOf(error) !== name[0]) throw error;
      const known = rows.known().filter((column) => column.name !== name[0]);
      throw unknownColumn(name, { ...rows, known: () => known });
    }
  };
  return { ...rows, find };
}
