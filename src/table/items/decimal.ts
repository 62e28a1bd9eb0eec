// DynamoDB's numbers are decimals of up to 38 digits, so they are compared and added as text.

/** `units` times ten to the `exponent`, with no trailing zero in `units`. */
interface Decimal {
  readonly units: bigint;
  readonly exponent: number;
}

export function parseDecimal(text: string): Decimal {
  const [, whole = "", fraction = "", exponent = "0"] =
    /^([-+]?\d*)(?:\.(\d*))?(?:e([-+]?\d+))?$/i.exec(text) ?? [];
  const digits = (whole + fraction).replace(/0+$/, "");
  if (!/\d/.test(digits)) return { units: 0n, exponent: 0 };
  return { units: BigInt(digits), exponent: +exponent + whole.length - digits.length };
}

export const significantDigits = ({ units }: Decimal): number => String(units < 0n ? -units : units).length;

export function fitsDynamo(text: string): boolean {
  const decimal = parseDecimal(text);
  const digits = significantDigits(decimal);
  const magnitude = decimal.exponent + digits - 1;
  return digits <= 38 && magnitude >= -130 && magnitude <= 125;
}

function aligned(a: string, b: string): [a: bigint, b: bigint, exponent: number] {
  const [x, y] = [parseDecimal(a), parseDecimal(b)];
  const exponent = Math.min(x.exponent, y.exponent);
  return [
    x.units * 10n ** BigInt(x.exponent - exponent),
    y.units * 10n ** BigInt(y.exponent - exponent),
    exponent,
  ];
}

export function compareDecimals(a: string, b: string): number {
  const [x, y] = aligned(a, b);
  return Math.sign(Number(x - y));
}

export function addDecimals(a: string, b: string): string {
  const [x, y, exponent] = aligned(a, b);
  const sum = x + y;
  if (exponent >= 0) return String(sum * 10n ** BigInt(exponent));
  const digits = String(sum < 0n ? -sum : sum).padStart(1 - exponent, "0");
  return `${sum < 0n ? "-" : ""}${digits.slice(0, exponent)}.${digits.slice(exponent)}`.replace(/\.?0*$/, "");
}

/** The nearest double to a fraction. `undefined` for a whole number that would come back as another. */
export function toNumber(text: string): number | undefined {
  const value = Number(text);
  if (String(value) === text) return value;
  if (!Number.isFinite(value)) return undefined;
  return parseDecimal(text).exponent < 0 || !compareDecimals(String(value), text) ? value : undefined;
}

/** `undefined` for a fraction. */
export function toBigInt(text: string): bigint | undefined {
  const { units, exponent } = parseDecimal(text);
  return exponent < 0 ? undefined : units * 10n ** BigInt(exponent);
}
