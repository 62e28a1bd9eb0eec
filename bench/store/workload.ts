import { schema } from "keyschema";
import { flat, inputs } from "../support/inputs.js";

export interface Id {
  tenantId: string;
  userId: number;
}

export const TTL_MS = 600_000;
export const profileKey = schema<Id>()("profile:<tenant_id>:<user_id>", { ttl: "10m" });
export const handWrittenKey = ({ tenantId, userId }: Id): string => `profile:${tenantId}:${userId}`;

export const records = inputs["short ids"]!.map(({ tenantId, userId, item }, index) => ({
  id: { tenantId, userId },
  profile: flat({
    id: userId,
    name: inputs[index % 8 ? "short ids" : "non-ASCII"]![index]!.item,
    email: `${item}@${tenantId}.example`,
    session: inputs["UUIDs"]![index]!.item,
    active: index % 3 > 0,
    roles: ["reader", "editor", "owner"].slice(index % 3),
    settings: { theme: "dark", pageSize: 10 + (index % 40), homePage: inputs["need escaping"]![index]!.item },
  }),
}));

export type Profile = (typeof records)[number]["profile"];
