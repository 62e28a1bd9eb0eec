/** Where the words of a name without dots or underscores part, by the rules of lyft/protoc-gen-star. */
function camelWords(name: string): string[] {
  // After a leading underscore, only the end of a run of capitals or digits starts a word.
  const startsWords = !name.startsWith("_");
  const words: string[] = [];
  let word = "";
  let [wasUpper, wasDigit] = [false, false];
  const cutAt = (length: number): void => {
    words.push(word.slice(0, length));
    word = word.slice(length);
  };
  for (const character of name) {
    const [isUpper, isDigit] = [/[A-Z]/.test(character), /\d/.test(character)];
    const startsRun = (isUpper && !wasUpper) || (isDigit && !wasDigit);
    if (startsRun && startsWords && word) cutAt(word.length);
    else if (wasUpper && !isUpper && word.length > 1) {
      // The last capital of "HTTPServer" belongs to the next word.
      if (!/^_.$/.test(word)) cutAt(word.length - 1);
    } else if (wasDigit && !isDigit) cutAt(word.length);
    [wasUpper, wasDigit] = [isUpper, isDigit];
    word += character;
  }
  return [...words, word];
}

/** A name as protoc-gen-dynamo spells it in keys and attributes: `StoreV2` is `store_v_2`. */
export function goSnakeCase(name: string): string {
  const isParted = name.includes(".") || name.lastIndexOf("_") > 0;
  return (isParted ? name.replaceAll(".", "_") : camelWords(name).join("_")).toLowerCase();
}
