import { schema } from "keyschema";
import { expectType } from "tsd";
import { z } from "zod";
import { type KeyValue, type User, valuesOf } from "./support.js";

// The order: the fields option, the exact name, camelCase, then a loose match
interface Spellings {
  user_id: string;
  userId: number;
  orgId: number;
  orgID: string;
  teamID: bigint;
  shop_id: boolean;
  _id: string;
}
const spelled = schema<Spellings>();
expectType<{ teamID: bigint }>(valuesOf(spelled("<user_id>", { fields: { user_id: "teamID" } })));
expectType<{ user_id: string }>(valuesOf(spelled("<user_id>")));
expectType<{ orgId: number }>(valuesOf(spelled("<org_id>")));
expectType<{ teamID: bigint }>(valuesOf(spelled("<team_id>")));
expectType<{ shop_id: boolean }>(valuesOf(spelled("<shopId>")));
expectType<{ _id: string }>(valuesOf(spelled("<id>")));
expectType<{ orgId: number }>(valuesOf(spelled("<org_id>:<orgId:int>")));
expectType<{ "x-id": 1 }>(valuesOf(schema<{ "x-id": 1 }>()("<id>", { fields: { id: "x-id" } })));

// Nested fields
interface Post {
  author?: { profile: { displayName: string } | null; userID: number };
  tags: string[];
}
expectType<{ author: { profile: { displayName: string }; userID: number } }>(
  valuesOf(schema<Post>()("<author.profile.display_name>:<author.user_id:int>")),
);

// Optional, nullable and readonly fields are plain and required
interface Loose {
  readonly a: string;
  b?: number;
  c: Date | null;
  d: boolean | undefined;
}
expectType<{ a: string; b: number; c: Date; d: boolean }>(valuesOf(schema<Loose>()("<a>:<b>:<c>:<d>")));
expectType<{ a: string; b: number; c: Date; d: boolean }>(valuesOf(schema<Loose>()("{a}:{b}:{c}:{d}")));
expectType<{ name: string }>(valuesOf(schema<Readonly<Partial<User>>>()("<name>")));

// Classes, unions and intersections
declare class Account {
  private secret: string;
  constructor(secret: string);
  get slug(): string;
  save(): void;
}
type Event = { type: "click"; id: number; x: number } | { type: "view"; id: string };
expectType<{ slug: string }>(valuesOf(schema<Account>()("<slug>")));
expectType<{ type: "click" | "view"; id: string | number }>(valuesOf(schema<Event>()("<type>:<id>")));
expectType<{ type: "click" | "view" }>(valuesOf(schema<Event>()("{type:click|view}")));
expectType<{ name: string; b: number }>(valuesOf(schema<User & Loose>()("<name>:<b>")));

// Enums and brands
enum Role {
  Admin = "admin",
  Guest = "guest",
}
enum Level {
  Low,
  High,
}
declare const brand: unique symbol;
type OrgId = number & { readonly [brand]: "OrgId" };
interface Member {
  role: Role;
  level: Level;
  orgId: OrgId;
  code: `m-${number}`;
}
expectType<Member>(valuesOf(schema<Member>()("<role>:<level>:<org_id>:<code>")));
expectType<Member>(valuesOf(schema<Member>()("<role:admin|guest>:<level:int>:<org_id:pad(6)>:<code:lower>")));
expectType<Role>(valuesOf(schema<Role>()("role:<role>")));

// Zod
export const Order = z.object({
  id: z.uuid().brand<"OrderId">(),
  state: z.enum(["open", "closed"]),
  placedAt: z.date().nullish(),
  customer: z.object({ id: z.number() }).optional(),
  lines: z.array(z.string()),
});
export type Order = z.infer<typeof Order>;
const orderKey = schema<Order>()("<id:uuid>:<state:open|closed>:<placed_at:date>:<customer.id>");
expectType<{ id: Order["id"]; state: "open" | "closed"; placedAt: Date; customer: { id: number } }>(
  valuesOf(orderKey),
);

// As Prisma generates them: scalars of a payload, joined with relations, beside a recursive JSON type
type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };
type Selection<Payload extends { scalars: object }> = {
  [K in keyof Payload["scalars"]]: Payload["scalars"][K];
};
type PrismaUser = Selection<{ scalars: { id: bigint; email: string | null; settings: Json } }> & {
  manager: PrismaUser | null;
};
expectType<{ id: bigint; email: string }>(valuesOf(schema<PrismaUser>()("<id>:<email>")));
expectType<{ manager: { manager: { id: bigint } } }>(valuesOf(schema<PrismaUser>()("<manager.manager.id>")));

// As Drizzle infers them: a remapped type over column descriptions
type Select<Columns extends Record<string, { data: unknown; notNull: boolean }>> = {
  [K in keyof Columns & string as K]: Columns[K]["notNull"] extends true
    ? Columns[K]["data"]
    : Columns[K]["data"] | null;
} & {};
type Row = Select<{ id: { data: number; notNull: true }; createdAt: { data: Date; notNull: false } }>;
expectType<{ id: number; createdAt: Date }>(valuesOf(schema<Row>()("<id:int>:<created_at:datetime>")));

// Types that say little
expectType<{ user_id: KeyValue; n: number }>(valuesOf(schema<any>()("<user_id>:<n:int>")));
expectType<{ id: KeyValue }>(valuesOf(schema<unknown>()("<id>")));
expectType<{ user_id: string }>(valuesOf(schema<Record<string, string>>()("<user_id>")));
expectType<{ id: any; name: string }>(valuesOf(schema<{ id: any; name: string }>()("<id:int>:<name>")));
expectType<{ a: { b: any } }>(valuesOf(schema<Record<string, any>>()("<a.b>")));
