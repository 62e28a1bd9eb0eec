// The ways in which a parameter's type refuses an argument, and says why.

/**
 * The type that a wrong argument should have had. The compiler prints it, and since it is a pattern
 * and not a literal, the editor does not offer it as a completion.
 */
export type Refusal<Sentence extends string> = `${Sentence}${string}`;

/** Makes the compiler infer `Given` from an argument, and yet check it as `Expected`, typos included. */
export type Capture<Given, Expected> = [Given] extends [unknown] ? Expected : Given;

/**
 * `Then` if `Findings` certainly has an element, and otherwise `Else`. Where `Findings` waits on a
 * caller's type parameter, a plain conditional type would accept only what suits both branches. Here the
 * compiler spreads the unknown part as an array, which is no tuple of one, and so it goes by `Else`.
 */
export type IfCertain<Findings extends unknown[], Then, Else> = [...Findings] extends [unknown] ? Then : Else;
