// Each parser gives undefined for text that it does not understand, or whose value it could not keep exactly.

const DECIMAL = /^[+-]?(?:(\d+)(?:\.(\d*))?|\.(\d+))(?:e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;
const ISO_DATE =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,3})0{0,6})?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
/** A double keeps any decimal of this many digits, unless it is out of range. */
const ALWAYS_EXACT_DIGITS = 15;
const MAX_PRECISION = 100;
/** Parsing a bigint takes more than linear time. */
const MAX_BIGINT_DIGITS = 1000;

const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);

export function parseBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text) ?? BOOLEANS.get(text.trim().toLowerCase());
}

export function parseNumber(text: string): number | undefined {
  if (text.length <= ALWAYS_EXACT_DIGITS && INTEGER.test(text)) return Number(text);
  const parts = DECIMAL.exec(text.trim());
  if (!parts) return undefined;
  const value = Number(text);
  const digits = significantDigits((parts[1] ?? '') + (parts[2] ?? parts[3] ?? ''));
  if (digits === '') return value;
  if (!Number.isFinite(value) || digits.length > MAX_PRECISION) return undefined;
  const spells = (exponential: string): boolean =>
    significantDigits(exponential.slice(0, exponential.indexOf('e')).replace(/\D/g, '')) === digits;
  // An integer must be the very number that is held. A fraction may also be the shortest name of it.
  if (INTEGER.test(text.trim())) return BigInt(value) === BigInt(text) ? value : undefined;
  return spells(value.toExponential()) || spells(value.toExponential(digits.length - 1)) ? value : undefined;
}

export function parseBigInt(text: string): bigint | undefined {
  const trimmed = text.trim();
  return trimmed.length <= MAX_BIGINT_DIGITS && INTEGER.test(trimmed) ? BigInt(trimmed) : undefined;
}

/** Reads ISO 8601. Text without an offset is in UTC, so that the result never depends on the machine's zone. */
export function parseDate(text: string): Date | undefined {
  const parts = ISO_DATE.exec(text.trim());
  if (!parts) return undefined;
  const [, year, month, day, hour = '0', minute = '0', second = '0', fraction = '', zone = 'Z'] = parts;
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1 || date.getUTCDate() !== Number(day)) return undefined;
  const offset = offsetMinutes(zone);
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59 || offset === undefined) return undefined;
  date.setUTCHours(Number(hour), Number(minute) - offset, Number(second), Number(fraction.padEnd(3, '0')));
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** The items of a comma-separated list, trimmed. Blank text has none. */
export function splitList(text: string): string[] {
  return text.trim() === '' ? [] : text.split(',').map((item) => item.trim());
}

function offsetMinutes(zone: string): number | undefined {
  if (zone.length === 1) return 0;
  const hours = Number(zone.slice(1, 3));
  const minutes = zone.length > 3 ? Number(zone.slice(-2)) : 0;
  if (hours > 23 || minutes > 59) return undefined;
  return (zone.startsWith('-') ? -1 : 1) * (hours * 60 + minutes);
}

function significantDigits(digits: string): string {
  let start = 0;
  let end = digits.length;
  while (start < end && digits[start] === '0') start++;
  while (end > start && digits[end - 1] === '0') end--;
  return digits.slice(start, end);
}
