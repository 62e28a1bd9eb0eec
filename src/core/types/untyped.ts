/**
 * True for `unknown` and `any`. Where `strictNullChecks` is off, `unknown` also extends an object type
 * whose fields are all optional, so that test alone would not do.
 */
export type IsUntyped<Type> = unknown extends Type
  ? 0 extends 1 & Type
    ? true
    : [Type] extends [object]
      ? false
      : true
  : false;
