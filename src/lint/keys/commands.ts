import { ts } from "ts-morph";
import { unwrap } from "../source/syntax.js";

type Arguments = readonly ts.Expression[];

export interface Command {
  /** Whether the name alone tells a store: `hgetall` does, `get` does not. */
  readonly distinctive: boolean;
  /** The property that holds the keys where an argument is an object: `{ keys }`, `[{ key }]`. */
  readonly property: string | undefined;
  readonly keysIn: (args: Arguments) => Arguments;
}

const all = (args: Arguments): Arguments => args;
const first = (args: Arguments): Arguments => args.slice(0, 1);
const firstTwo = (args: Arguments): Arguments => args.slice(0, 2);
const second = (args: Arguments): Arguments => args.slice(1, 2);

/** `eval(script, 2, a, b, …)`, `eval(script, [a, b], …)` or `eval(script, { keys })`. */
function scriptKeys([, keys, ...rest]: Arguments): Arguments {
  if (!keys) return [];
  if (ts.isNumericLiteral(keys)) return rest.slice(0, Number(keys.text));
  return [keys, ...rest.filter(ts.isSpreadElement).slice(0, 1)];
}

/** `mset(a, 1, b, 2)`, `mset([a, 1, b, 2])`, `mset([[a, 1]])`, `mset([{ key }])` or `mset({ [a]: 1 })`. */
function pairKeys(args: Arguments): Arguments {
  const items = args.map(unwrap);
  const isFlat = !items.some(
    (item) => ts.isArrayLiteralExpression(item) || ts.isObjectLiteralExpression(item),
  );
  if (isFlat) return args.filter((_, index) => index % 2 === 0);
  return items.flatMap((item): Arguments => {
    if (ts.isArrayLiteralExpression(item)) return pairKeys(item.elements);
    if (!ts.isObjectLiteralExpression(item)) return [item as ts.Expression];
    const computed = item.properties.flatMap(({ name }) =>
      name && ts.isComputedPropertyName(name) ? [name.expression] : [],
    );
    return [item, ...computed];
  });
}

const DISTINCTIVE: [Command["keysIn"], string][] = [
  [
    first,
    `setex psetex setnx getex getdel getset setrange incrby incrbyfloat decrby pttl pexpire expireat pexpireat
     expiretime pexpiretime hget hset hsetnx hmget hmset hgetall hdel hexists hincrby hincrbyfloat hkeys hvals
     hlen hscan hscanstream hscaniterator hrandfield hstrlen hexpire hpexpire httl hpersist hgetdel hgetex hsetex
     lpush rpush lpushx rpushx lpop rpop lpopcount rpopcount llen lrange ltrim lrem lindex lset linsert lpos
     sadd srem scard smembers sismember smismember spop srandmember sscan sscanstream sscaniterator
     zadd zrem zcard zcount zscore zmscore zincrby zrank zrevrank zrange zrevrange zrangebyscore zrangebylex
     zrevrangebyscore zrevrangebylex zrangewithscores zrangebyscorewithscores zremrangebyscore zremrangebyrank
     zremrangebylex zlexcount zpopmin zpopmax zrandmember zscan zscanstream zscaniterator
     xadd xlen xrange xrevrange xtrim xdel xack xpending xclaim xautoclaim xgroupcreate
     pfadd bitcount bitpos bitfield geoadd geopos geodist geohash geosearch georadius`,
  ],
  [firstTwo, "renamenx rpoplpush brpoplpush lmove blmove smove zrangestore"],
  [
    all,
    `mget mdel blpop brpop bzpopmin bzpopmax sinter sunion sdiff sinterstore sunionstore sdiffstore zunion
     zinter zdiff zunionstore zinterstore zdiffstore zmpop lmpop pfcount pfmerge`,
  ],
  [pairKeys, "mset msetnx"],
  [scriptKeys, "evalsha fcall"],
];

const COMMON: [Command["keysIn"], string][] = [
  [
    first,
    `get gets set put has add delete remove replace append prepend cas wrap take touch incr decr increment
     decrement expire persist ttl type dump restore strlen getrange getbit setbit getraw getwithmetadata
     getmany getmulti deletemany hasmany getitem getitems getitemraw setitem setitemraw hasitem removeitem
     getmeta setmeta removemeta getorset`,
  ],
  [firstTwo, "rename copy"],
  [all, "del unlink exists watch"],
  [pairKeys, "setmany setitems"],
  [scriptKeys, "eval"],
  [second, "call xgroup"],
];

const PROPERTIES = new Map([
  [scriptKeys, "keys"],
  [pairKeys, "key"],
]);

function entriesOf(groups: typeof COMMON, distinctive: boolean): [string, Command][] {
  return groups.flatMap(([keysIn, names]) =>
    names
      .split(/\s+/)
      .map((name): [string, Command] => [name, { distinctive, keysIn, property: PROPERTIES.get(keysIn) }]),
  );
}

const COMMANDS = new Map([...entriesOf(DISTINCTIVE, true), ...entriesOf(COMMON, false)]);

/** Redlock takes the Redis keys to lock. */
export const LOCK_METHODS: ReadonlySet<string> = new Set(["using", "acquire", "lock"]);

/** Clients spell one command `hgetall`, `hGetAll` or `HGETALL`, and projects add `getJson` or `getAsync`. */
export function commandNamed(method: string): Command | undefined {
  return COMMANDS.get(method.toLowerCase().replace(/(?:buffer|json|async)$/, ""));
}
