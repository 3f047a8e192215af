import { TypeMismatchError } from './conversion-errors.js';
import { scaleDecimal } from './scale-decimal.js';

const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const AMOUNT = String.raw`\d{1,20}(?:\.\d{1,20})?`;
const SIMPLE = new RegExp(`^([+-]?)(${AMOUNT}) ?(ms|s|m|h|d)?$`, 'i');
const ISO = new RegExp(
  `^([+-]?)P(?!$)(?:(${AMOUNT})D)?(?:T(?!$)(?:(${AMOUNT})H)?(?:(${AMOUNT})M)?(?:(${AMOUNT})S)?)?$`,
  'i',
);

export const DURATION_FORMS = 'a duration in whole milliseconds, such as 500ms, 30s, 5m, 2h, 1d or PT1M30S';

/** A length of time, to the millisecond. */
export class Duration {
  // Not `#private`, so that equality in tests and `console.log` see it.
  private readonly millis: number;

  /** `Duration.of` reads text too. */
  constructor(millis: number) {
    if (!Number.isSafeInteger(millis)) throw new TypeMismatchError(millis, DURATION_FORMS);
    this.millis = millis === 0 ? 0 : millis;
  }

  /** Reads `500ms`, `30s`, `5m`, `2h`, `1d` or ISO 8601's `PT1M30S`. A bare number is milliseconds. */
  static of(value: string | number | Duration): Duration {
    if (value instanceof Duration) return value;
    const millis = typeof value === 'string' ? parseMillis(value) : value;
    if (millis === undefined) throw new TypeMismatchError(value, DURATION_FORMS);
    return new Duration(millis);
  }

  /** Its length in milliseconds. */
  toMillis(): number {
    return this.millis;
  }

  /** Its length in seconds, which may have a fraction. */
  toSeconds(): number {
    return this.millis / UNITS.s;
  }

  /** The shortest text that `Duration.of` reads back, such as `90s`. */
  toString(): string {
    if (this.millis === 0) return '0s';
    const [name, size] = Object.entries(UNITS).find(([, unit]) => this.millis % unit === 0)!;
    return `${this.millis / size}${name}`;
  }

  /** In JSON it is its text. */
  toJSON(): string {
    return this.toString();
  }
}

export function parseMillis(text: string): number | undefined {
  const simple = SIMPLE.exec(text.trim());
  if (simple) {
    const [, sign, amount, unit = 'ms'] = simple;
    return scaleDecimal(sign! + amount!, UNITS[unit.toLowerCase() as keyof typeof UNITS]);
  }
  const iso = ISO.exec(text.trim());
  if (!iso) return undefined;
  const total = [UNITS.d, UNITS.h, UNITS.m, UNITS.s].reduce(
    (sum, unit, index) => sum + (scaleDecimal(iso[1]! + (iso[index + 2] ?? '0'), unit) ?? NaN),
    0,
  );
  return Number.isSafeInteger(total) ? total : undefined;
}
