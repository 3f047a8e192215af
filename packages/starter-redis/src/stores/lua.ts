/** Sets `now` to the server's time in milliseconds, which is the one clock that all processes share. */
export const NOW = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`;
