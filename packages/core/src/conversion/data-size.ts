import { TypeMismatchError } from './conversion-errors.js';
import { scaleDecimal } from './scale-decimal.js';

const UNITS = { TB: 1024 ** 4, GB: 1024 ** 3, MB: 1024 ** 2, KB: 1024, B: 1 };
const SIZE = /^([+-]?\d{1,20}(?:\.\d{1,20})?) ?([KMGT]?B)?$/i;

export const DATA_SIZE_FORMS = 'a size in whole bytes, such as 512B, 64KB, 10MB or 1GB';

/** An amount of data. A kilobyte is 1,024 bytes. */
export class DataSize {
  // Not `#private`, so that equality in tests and `console.log` see it.
  private readonly bytes: number;

  /** `DataSize.of` reads text too. */
  constructor(bytes: number) {
    if (!Number.isSafeInteger(bytes)) throw new TypeMismatchError(bytes, DATA_SIZE_FORMS);
    this.bytes = bytes;
  }

  /** Reads `512B`, `64KB`, `10MB`, `1GB` or `1TB`. A bare number is bytes. */
  static of(value: string | number | DataSize): DataSize {
    if (value instanceof DataSize) return value;
    const bytes = typeof value === 'string' ? parseBytes(value) : value;
    if (bytes === undefined) throw new TypeMismatchError(value, DATA_SIZE_FORMS);
    return new DataSize(bytes);
  }

  /** Its size in bytes. */
  toBytes(): number {
    return this.bytes;
  }

  /** The shortest text that `DataSize.of` reads back, such as `10MB`. */
  toString(): string {
    if (this.bytes === 0) return '0B';
    const [name, size] = Object.entries(UNITS).find(([, unit]) => this.bytes % unit === 0)!;
    return `${this.bytes / size}${name}`;
  }

  /** In JSON it is its text. */
  toJSON(): string {
    return this.toString();
  }
}

export function parseBytes(text: string): number | undefined {
  const parts = SIZE.exec(text.trim());
  if (!parts) return undefined;
  return scaleDecimal(parts[1]!, UNITS[(parts[2] ?? 'B').toUpperCase() as keyof typeof UNITS]);
}
