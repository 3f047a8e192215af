import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A relay on loopback in front of a database, which can cut the connections that pass through it and no others. */
export async function breakableLink(databaseUrl) {
  const target = new URL(databaseUrl);
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: target.hostname, port: Number(target.port || 5432), noDelay: true });
    const end = () => [near, far].forEach((socket) => socket.destroy());
    for (const socket of [near, far]) socket.on('error', end).on('close', end);
    sockets.add(near.on('close', () => sockets.delete(near)));
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = new URL(databaseUrl);
  url.host = `127.0.0.1:${server.address().port}`;
  return {
    url: url.href,
    cut() {
      const { size } = sockets;
      for (const socket of sockets) socket.resetAndDestroy();
      return size;
    },
    close: () => server.close(),
  };
}
