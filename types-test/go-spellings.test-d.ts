import { format, type KeyFormat, schema } from "keyschema";
import { expectType } from "tsd";

expectType<KeyFormat<[number | bigint, string]>>(format("order:%05d:%s"));
expectType<KeyFormat<[number | bigint, number | bigint, string]>>(format("log:%04d%012d%s"));
expectType<KeyFormat<[]>>(format("%%05d"));

schema<{ userId: number; name: string }>()("user:{user-id}").build({ userId: 7 });
schema<{ user_id: number }>()("user:{user-id:int}").build({ user_id: 7 });
schema<{ "user-id": number }>()("user:{user-id}").build({ "user-id": 7 });
schema<{ homeTown: { zipCode: string } }>()("{home-town.zip-code}").build({ homeTown: { zipCode: "1" } });
schema<{ id: number }>()("{my-app}:<id>").build({ id: 7 });
