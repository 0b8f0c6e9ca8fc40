/** IEEE 754 half-precision floats, which Node has no typed array for before version 24. */

const INFINITY = 0x7c00;

/** The bits of the nearest half. A tie goes to the even one. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return INFINITY | 0x200;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size >= 65520) return sign | INFINITY;
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  const steps = size / 2 ** (exponent - 10);
  const rounded = steps % 2 === 0.5 ? Math.floor(steps) : Math.round(steps);
  return sign | ((exponent + 14) * 1024 + rounded);
}

export function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}
