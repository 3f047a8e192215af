import type { FieldPacket } from 'mysql2';
import type { Row } from '../../datasource/data-source.js';
import { exactInteger } from '../values.js';

const TYPE = { tiny: 1, longLong: 8, bit: 16, decimal: 246 };

/** Gives booleans, large integers and sums of integers the types that they have on the other databases. */
export function convertRows(rows: Row[], fields: readonly FieldPacket[]): Row[] {
  for (const field of fields) {
    const convert = converterOf(field);
    if (convert) for (const row of rows) row[field.name] = convert(row[field.name]);
  }
  return rows;
}

function converterOf({
  columnType,
  columnLength,
  decimals,
  orgTable,
}: FieldPacket): ((value: unknown) => unknown) | undefined {
  if (columnType === TYPE.longLong || (columnType === TYPE.decimal && decimals === 0 && !orgTable)) return toInteger;
  if ((columnType === TYPE.tiny || columnType === TYPE.bit) && columnLength === 1) return toBoolean;
  return undefined;
}

function toInteger(value: unknown): unknown {
  return typeof value === 'string' && /^-?\d+$/.test(value) ? exactInteger(value) : value;
}

function toBoolean(value: unknown): unknown {
  const number = Buffer.isBuffer(value) ? value[0] : value;
  return number === 0 || number === 1 ? number === 1 : value;
}
