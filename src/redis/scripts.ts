// The Lua that several structures share. Redis runs a script whole or not at all, whatever becomes of the
// connection. A command that fails ends its script, so a write that fails never reaches its TTL.

/** Ends every write. ARGV[1] is the TTL in milliseconds, or empty, and ARGV[2] is the `expiry` option. */
export const APPLY_TTL = `
if ARGV[1] ~= "" and (ARGV[2] == "write" or redis.call("PTTL", KEYS[1]) == -1) then
  redis.call("PEXPIRE", KEYS[1], ARGV[1])
end`;

/** `unpack` fails near 8,000 items. An even number keeps a field with its value. */
export const ITEMS_PER_CALL = 1000;

/** Runs the command ARGV[3] on the rest. The replies to the parts of a long list are added up. */
export const WRITE = `
local reply
for first = 4, #ARGV, ${ITEMS_PER_CALL} do
  local part = redis.call(ARGV[3], KEYS[1], unpack(ARGV, first, math.min(first + ${ITEMS_PER_CALL - 1}, #ARGV)))
  reply = reply and reply + part or part
end${APPLY_TTL}
return reply`;

// Clients put U+FFFD in place of bytes that are not UTF-8. The next two scripts count those that a reply really
// holds, so that one which arrives with more is known to be damaged.
const REPLACEMENT = String.raw`"\239\191\189"`;

/** Runs the read ARGV[1] on the rest, and gives that count with its reply. */
export const COUNT_REPLACEMENTS = `
local function count(reply)
  if type(reply) == "string" then return select(2, string.gsub(reply, ${REPLACEMENT}, "")) end
  local sum = 0
  if type(reply) == "table" then for _, item in ipairs(reply) do sum = sum + count(item) end end
  return sum
end
local reply = redis.call(ARGV[1], KEYS[1], unpack(ARGV, 2))
return { count(reply), reply }`;

/** Runs ARGV[3], which removes an item. It gives the item, after that count unless the count is 0. */
export const TAKE = `
local item = redis.call(ARGV[3], KEYS[1])${APPLY_TTL}
if not item or not string.find(item, ${REPLACEMENT}, 1, true) then return item end
return { select(2, string.gsub(item, ${REPLACEMENT}, "")), item }`;

/**
 * Runs the increment ARGV[3], whose amount comes last. A sum past 2^53 is undone and gives nil. A sum near
 * it is returned as text, since clients round such an integer.
 */
export const INCREMENT = `
local sum = redis.call(ARGV[3], KEYS[1], unpack(ARGV, 4))
if sum > 1e15 or sum < -1e15 then
  if math.abs(sum) > ${Number.MAX_SAFE_INTEGER} then
    local undo = { unpack(ARGV, 4) }
    undo[#undo] = string.format("%.0f", 0 - undo[#undo])
    redis.call(ARGV[3], KEYS[1], unpack(undo))
    return false
  end
  sum = string.format("%.0f", sum)
end${APPLY_TTL}
return sum`;
