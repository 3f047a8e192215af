/** Multiplies decimal text by a unit with no rounding. Undefined unless the product is a safe integer. */
export function scaleDecimal(decimal: string, unit: number): number | undefined {
  const [whole = '', fraction = ''] = decimal.split('.');
  const product = BigInt(whole + fraction) * BigInt(unit);
  const divisor = 10n ** BigInt(fraction.length);
  const result = Number(product / divisor);
  return product % divisor === 0n && Number.isSafeInteger(result) ? result : undefined;
}
