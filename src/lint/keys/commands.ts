import { ts } from "ts-morph";
import type { Codebase } from "../source/codebase.js";
import { foldConstant } from "../source/constants.js";
import { unwrap } from "../source/syntax.js";
import { type Path, PROPERTY_NAMES } from "./flow.js";
import { isBuiltInMethod, wordsOf } from "./syntax.js";

type Arguments = readonly ts.Expression[];

/** An expression, and the way from its value to a key. */
export interface KeyPlace {
  readonly node: ts.Node;
  readonly path: Path;
}

export interface Command {
  /** Whether the name alone tells a store: `hgetall` does, `get` does not. */
  readonly distinctive: boolean;
  readonly keysIn: (args: Arguments, codebase: Codebase) => KeyPlace[];
}

const at = (args: Arguments, ...path: Path): KeyPlace[] => args.map((node) => ({ node, path }));

const all = (args: Arguments): KeyPlace[] => at(args);
const firstTwo = (args: Arguments): KeyPlace[] => at(args.slice(0, 2));
const second = (args: Arguments): KeyPlace[] => at(args.slice(1, 2));

/** `get(key)`, `get({ key })` or `get(...args)`. */
function first(args: Arguments): KeyPlace[] {
  const key = args.slice(0, 1);
  if (key.some(ts.isSpreadElement)) return at(key, 0);
  return [...at(key), ...at(key.filter(ts.isObjectLiteralExpression), "key")];
}

/** `eval(script, 2, a, b, …)`, `eval(script, [a, b], …)` or `eval(script, { keys })`. */
function scriptKeys([, keys, ...rest]: Arguments, codebase: Codebase): KeyPlace[] {
  if (!keys) return [];
  const count = Number(foldConstant(codebase, keys));
  if (count >= 0) return at(rest.slice(0, count));
  return [...at([keys]), ...at([keys], "keys"), ...at(rest.slice(0, 1).filter(ts.isSpreadElement))];
}

/** `mset(a, 1, b, 2)`, `mset([a, 1, b, 2])`, `mset([[a, 1]])`, `mset([{ key }])` or `mset({ [a]: 1 })`. */
function pairKeys(args: Arguments): KeyPlace[] {
  const keys = args.filter((_, index) => index % 2 === 0);
  return keys.flatMap((key) => {
    const item = unwrap(key);
    if (ts.isArrayLiteralExpression(item) && !item.elements.some(ts.isArrayLiteralExpression)) {
      if (!item.elements.some(ts.isObjectLiteralExpression)) return pairKeys(item.elements);
    }
    return [...at([key], 0), ...at([key], "key"), ...at([key], PROPERTY_NAMES)];
  });
}

/** `xread("STREAMS", key, id)` or `xRead({ key, id })`. */
function streamKeys(args: Arguments): KeyPlace[] {
  const start = args.findIndex((word) => ts.isStringLiteralLike(word) && /^streams$/i.test(word.text)) + 1;
  return start > 0 ? at(args.slice(start, start + Math.ceil((args.length - start) / 2))) : at(args, "key");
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
  [scriptKeys, "evalsha evalro evalsharo fcall"],
  [streamKeys, "xread xreadgroup"],
];

const COMMON: [Command["keysIn"], string][] = [
  [
    first,
    `get gets set put has add delete remove replace append prepend cas wrap take touch incr decr increment
     decrement expire persist ttl type dump restore strlen getrange getbit setbit getraw getwithmetadata
     getmany getmulti deletemany hasmany getitem getitems getitemraw setitem setitemraw hasitem removeitem
     getmeta setmeta removemeta getorset tryget remember forget`,
  ],
  [firstTwo, "rename copy"],
  [all, "del unlink exists watch"],
  [pairKeys, "setmany setitems"],
  [scriptKeys, "eval"],
  [second, "xgroup xinfo"],
];

function entriesOf(groups: typeof COMMON, distinctive: boolean): [string, Command][] {
  return groups.flatMap(([keysIn, names]) =>
    names.split(/\s+/).map((name): [string, Command] => [name, { distinctive, keysIn }]),
  );
}

const COMMANDS = new Map([...entriesOf(DISTINCTIVE, true), ...entriesOf(COMMON, false)]);

/** Clients spell one command `hgetall`, `hGetAll` or `HGETALL`, and projects add `getJson` or `getAsync`. */
export function commandNamed(method: string): Command | undefined {
  return COMMANDS.get(method.toLowerCase().replace(/(?:buffer|json|async)$/, ""));
}

/** The keys of `call("GET", key)`, `sendCommand(["GET", key])` and `multi([["get", key]])`. */
export function keysOfCommandList(method: string, args: Arguments, codebase: Codebase): KeyPlace[] {
  if (!/^(?:call|send|send_?[cC]ommand|multi|pipeline|batch)$/.test(method)) return [];
  const [name, ...rest] = args;
  if (name && ts.isStringLiteralLike(name)) {
    const command = commandNamed(name.text.replace(/^json\./i, ""));
    // `socket.send("get", …)` is no command.
    if (method === "send" && !command?.distinctive && name.text !== name.text.toUpperCase()) return [];
    const [list] = rest;
    const isWrapped = rest.length === 1 && ts.isArrayLiteralExpression(list!);
    return command?.keysIn(isWrapped ? list.elements : rest, codebase) ?? [];
  }
  if (!name || !ts.isArrayLiteralExpression(name)) return [];
  const lists = name.elements.filter(ts.isArrayLiteralExpression);
  return (lists.length > 0 ? lists : [name]).flatMap(({ elements }) =>
    keysOfCommandList(method, elements, codebase),
  );
}

const TAKES_NO_KEY =
  /^(?:s?publish|[ps]?(?:un)?subscribe|channels?|on|once|off|emit|listener|scan|patterns?|match|matching|prefix|tags?|log|debug|info|warn|error|query|connect|create|config|script|call|apply|bind)$/;

/** Whether a method that is no known command may take a key. The user's word counts for `push` and the like. */
export function mayTakeKey(method: string, isOfNamedClient = false): boolean {
  if (commandNamed(method)) return true;
  if (method === "keys" || (isBuiltInMethod(method) && !isOfNamedClient)) return false;
  const words = wordsOf(method);
  return !(isOfNamedClient
    ? words.length === 1 && TAKES_NO_KEY.test(words[0]!)
    : words.some((word) => TAKES_NO_KEY.test(word)));
}
