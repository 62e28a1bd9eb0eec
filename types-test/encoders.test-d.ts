import { json } from "keyschema/encoders/json";
import type { Encoder } from "keyschema/store";
import { expectAssignable, expectType } from "tsd";

declare class Decimal {
  static isDecimal(this: void, value: unknown): value is Decimal;
  constructor(digits: string);
  toFixed(): string;
}

expectAssignable<() => Encoder>(json);

// A type guard tells `write` what it gets.
json({
  classes: {
    Decimal: {
      is: Decimal.isDecimal,
      write: (value) => expectType<Decimal>(value),
      read: (digits: string) => new Decimal(digits),
    },
    URL: {
      is: (value: unknown) => value instanceof URL,
      write: (value) => expectType<URL>(value),
      read: (href: string) => new URL(href),
    },
  },
});

// So does an annotation, with any test.
json({
  classes: {
    Decimal: {
      is: (value) => value instanceof Decimal,
      write: (value: Decimal) => value.toFixed(),
      read: (digits) => new Decimal(digits),
    },
  },
});
