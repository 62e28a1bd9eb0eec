import type { Attribute, Item } from "../items/attribute.js";
import type { AttributeCondition, Update } from "../items/driver.js";

const COMPARATORS = { eq: "=", ne: "<>", lt: "<", lte: "<=", gt: ">", gte: ">=" };

/** Writes the expressions of one request. Every name and value goes through a placeholder. */
export class Expressions {
  readonly names: Record<string, string> = {};
  /** DynamoDB refuses an empty map. */
  values: Item | undefined;
  #nameCount = 0;
  #valueCount = 0;

  #name(attribute: string): string {
    const placeholder = `#n${this.#nameCount++}`;
    this.names[placeholder] = attribute;
    return placeholder;
  }

  #value(value: Attribute): string {
    const placeholder = `:v${this.#valueCount++}`;
    this.values ??= {};
    this.values[placeholder] = value;
    return placeholder;
  }

  /** DynamoDB refuses redundant parentheses, so only an OR directly inside an AND gets them. */
  condition(condition: AttributeCondition, insideAnd = false): string {
    if ("all" in condition) {
      const { all } = condition;
      return all.map((part) => this.condition(part, insideAnd || all.length > 1)).join(" AND ");
    }
    if ("any" in condition) {
      if (condition.any.length === 1) return this.condition(condition.any[0]!, insideAnd);
      const either = condition.any.map((part) => this.condition(part)).join(" OR ");
      return insideAnd ? `(${either})` : either;
    }

    const { attribute, operator, operands } = condition;
    const name = this.#name(attribute);
    const values = operands.map((operand) => this.#value(operand));
    switch (operator) {
      case "exists":
        return `attribute_exists(${name})`;
      case "absent":
        return `attribute_not_exists(${name})`;
      case "beginsWith":
        return `begins_with(${name}, ${values[0]})`;
      case "contains":
        return `contains(${name}, ${values[0]})`;
      case "between":
        return `${name} BETWEEN ${values[0]} AND ${values[1]}`;
      case "in":
        return `${name} IN (${values.join(", ")})`;
      default:
        return `${name} ${COMPARATORS[operator]} ${values[0]}`;
    }
  }

  projection(attributes: Iterable<string>): string {
    return Array.from(attributes, (attribute) => this.#name(attribute)).join(", ");
  }

  update({ set, add, append, remove, initial = {} }: Update): string {
    const sets = Object.keys(set).map((name) => `${this.#name(name)} = ${this.#value(set[name]!)}`);
    for (const attribute of Object.keys(initial)) {
      const name = this.#name(attribute);
      sets.push(`${name} = if_not_exists(${name}, ${this.#value(initial[attribute]!)})`);
    }
    for (const attribute of Object.keys(append)) {
      const name = this.#name(attribute);
      const list = `if_not_exists(${name}, ${this.#value({ L: [] })})`;
      sets.push(`${name} = list_append(${list}, ${this.#value(append[attribute]!)})`);
    }
    const adds = Object.keys(add).map((name) => `${this.#name(name)} ${this.#value(add[name]!)}`);

    const clauses: string[] = [];
    if (sets.length) clauses.push(`SET ${sets.join(", ")}`);
    if (adds.length) clauses.push(`ADD ${adds.join(", ")}`);
    if (remove.length) clauses.push(`REMOVE ${remove.map((name) => this.#name(name)).join(", ")}`);
    return clauses.join(" ");
  }
}

interface ConditionInput {
  ConditionExpression: string;
  ExpressionAttributeNames: Record<string, string>;
  ExpressionAttributeValues: Item | undefined;
}

export function conditionInput(condition: AttributeCondition | undefined): ConditionInput | undefined {
  if (!condition) return undefined;
  const expressions = new Expressions();
  return {
    ConditionExpression: expressions.condition(condition),
    ExpressionAttributeNames: expressions.names,
    ExpressionAttributeValues: expressions.values,
  };
}
