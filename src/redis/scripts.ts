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

/**
 * Runs the command ARGV[3] on the rest, and counts the U+FFFD that its reply really holds. Clients put that
 * character in place of bytes that are not UTF-8, so a reply that arrives with more of them is damaged.
 */
export const COUNT_REPLACEMENTS = `
local function count(reply)
  if type(reply) == "string" then
    if not string.find(reply, "\\239\\191\\189", 1, true) then return 0 end
    return select(2, string.gsub(reply, "\\239\\191\\189", ""))
  end
  local sum = 0
  if type(reply) == "table" then for _, item in ipairs(reply) do sum = sum + count(item) end end
  return sum
end
local reply = redis.call(ARGV[3], KEYS[1], unpack(ARGV, 4))${APPLY_TTL}
return { count(reply), reply }`;

/**
 * Runs the increment ARGV[3], whose amount comes last. A sum past 2^53 is undone and gives nil. A sum near
 * it is returned as text, since clients round such an integer.
 */
export const INCREMENT = `
local sum = redis.call(ARGV[3], KEYS[1], unpack(ARGV, 4))
if math.abs(sum) > 1e15 then
  if math.abs(sum) > ${Number.MAX_SAFE_INTEGER} then
    local undo = { unpack(ARGV, 4) }
    undo[#undo] = string.format("%.0f", 0 - undo[#undo])
    redis.call(ARGV[3], KEYS[1], unpack(undo))
    return false
  end
  sum = string.format("%.0f", sum)
end${APPLY_TTL}
return sum`;
