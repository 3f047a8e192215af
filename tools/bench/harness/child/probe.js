// Loaded before a server, to tell the harness what the process has used.
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpu: (user + system) / 1000, memory: process.memoryUsage.rss() });
});
process.on('disconnect', () => process.exit());
