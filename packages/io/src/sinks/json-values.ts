import { isNested, type DataType, type Scalar, type TypeOf } from '@ballpark/core';
import { orNull, type Speller } from './cells.js';
import { escapeControls } from './controls.js';
import { flatSpeller } from './flat-text.js';

const NEEDS_CARE = /[^ -~]|["\\]/;

function jsonString(text: string): string {
  return NEEDS_CARE.test(text) ? escapeControls(JSON.stringify(text)) : `"${text}"`;
}

/** JSON has no NaN or infinity, so they become the strings that `Number()` reads. */
export function jsonNumber(value: number): string {
  return Number.isFinite(value) ? String(value) : `"${value}"`;
}

/** What goes before each member's value in an object. */
export function jsonKeys(names: readonly string[]): string[] {
  return names.map((name, i) => `${i > 0 ? ',' : ''}${jsonString(name)}:`);
}

/** Puts values, which are JSON already, under these names in this order. */
export function jsonObjectWriter(names: readonly string[]): (values: readonly string[]) => string {
  const keys = jsonKeys(names);
  return (values) => `{${keys.map((key, i) => key + values[i]).join('')}}`;
}

/** ISO 8601 has a year 0, and gives a sign and six digits to a year that does not fit in four. */
function withIsoYear(sqlText: string): string {
  const yearEnd = sqlText.indexOf('-');
  const isBc = sqlText.includes(' (BC)');
  if (yearEnd === 4 && !isBc) return sqlText;
  const year = Number(sqlText.slice(0, yearEnd)) - (isBc ? 1 : 0);
  const isoYear = year === 0 ? '0000' : (isBc ? '-' : '+') + String(year).padStart(6, '0');
  return isoYear + sqlText.slice(yearEnd).replace(' (BC)', '');
}

function mapSpeller(type: TypeOf<'map'>): Speller {
  const spellKey = orNull('null', plainSpeller(type.key));
  const spellValue = jsonSpeller(type.value);
  return (pairs) => {
    const members = (pairs as Scalar[][]).map(
      ([key, value]) => `${jsonString(spellKey(key))}:${spellValue(value)}`,
    );
    return `{${members.join(',')}}`;
  };
}

function presentSpeller(type: DataType): Speller {
  const spell = flatSpeller(type);
  switch (type.kind) {
    case 'boolean':
    case 'integer':
    case 'decimal':
      return spell;
    case 'float':
      return (value) => (Number.isFinite(value) ? spell(value) : jsonNumber(value as number));
    case 'date':
      return (value) => `"${withIsoYear(spell(value))}"`;
    case 'timestamp':
      return (value) => `"${withIsoYear(spell(value)).replace(' ', 'T')}Z"`;
    case 'list': {
      const spellItem = jsonSpeller(type.item);
      return (items) => `[${(items as Scalar[]).map(spellItem).join(',')}]`;
    }
    case 'struct': {
      const spellers = type.fields.map((field) => jsonSpeller(field.type));
      const objectOf = jsonObjectWriter(type.fields.map((field) => field.name));
      return (members) => objectOf((members as Scalar[]).map((member, i) => spellers[i](member)));
    }
    case 'map':
      return mapSpeller(type);
    default:
      return (value) => jsonString(spell(value));
  }
}

/** Spells any value as JSON, with every digit. */
export function jsonSpeller(type: DataType): Speller {
  return orNull('null', presentSpeller(type));
}

/** Spells a value that is not null for a cell of text: as SQL does, or as JSON if it is nested. */
export function plainSpeller(type: DataType): Speller {
  return isNested(type) ? jsonSpeller(type) : flatSpeller(type);
}
