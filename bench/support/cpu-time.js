/** Unlike the clock, this does not count the time that other processes take. `start` is from `process.cpuUsage`. */
export function cpuMillisecondsSince(start) {
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}
