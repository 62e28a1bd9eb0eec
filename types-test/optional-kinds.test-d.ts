import { schema } from "keyschema";
import { hash, hour, list, minute, month, stringable } from "keyschema/kinds";
import { expectNotAssignable, expectType } from "tsd";

interface Report {
  at: Date;
  teams: readonly string[];
  owner: { toString(): string; toHexString(): string };
  filter: { open: boolean };
}

const reportKey = schema<Report>()("r:<at:month><teams:list>:<owner:stringable>:<filter:hash>", {
  kinds: { month, list, stringable, hash },
});
const parsed = reportKey.parse("")!;
expectType<Date>(parsed.at);
expectType<string[]>(parsed.teams);
expectType<string>(parsed.owner);

const visitsKey = schema("v:<from:hour><to:minute>", { kinds: { hour, minute } });
expectType<string>(visitsKey.range({}, { gte: new Date() }).gte);
expectNotAssignable<Parameters<typeof visitsKey.build>[0]>({ from: "2026-03-09T07", to: new Date() });
expectNotAssignable<Parameters<typeof list.write>[0]>([{ id: 1 }]);
