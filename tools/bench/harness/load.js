import { connect } from 'node:net';

const REPLY_MILLIS = 30_000;

/**
 * Sends one request over and over on keep-alive connections, one at a time on each, and gives the number of replies.
 * Any reply but a 2xx fails it. It works on bare sockets because a general client costs more for each request than the
 * fastest servers here do, and would leave them idle, waking for one request at a time.
 */
export async function sendLoad({ host, port, request, connections, millis }) {
  const bytes = serialize(request, `${host}:${port}`);
  const deadline = performance.now() + millis;
  let replies = 0;
  const drive = () =>
    new Promise((resolve, reject) => {
      let received = '';
      const onData = (length, buffer) => {
        received += buffer.latin1Slice(0, length);
        if (!isComplete(received)) return;
        if (!received.startsWith('HTTP/1.1 2')) return void socket.destroy(new Error(`Under load:\n${received}`));
        received = '';
        replies++;
        if (performance.now() < deadline) socket.write(bytes);
        else resolve(void socket.destroy());
      };
      const socket = connect({ host, port, noDelay: true, onread: { buffer: Buffer.alloc(65_536), callback: onData } });
      const timer = setTimeout(() => socket.destroy(new Error('The server stopped replying.')), millis + REPLY_MILLIS);
      socket.on('error', reject).on('close', () => {
        clearTimeout(timer);
        reject(new Error('The server closed a connection.'));
      });
      socket.write(bytes);
    });
  await Promise.all(Array.from({ length: connections }, drive));
  return replies;
}

function serialize({ method = 'GET', path, headers = {}, body = '' }, host) {
  const all = { host, accept: '*/*', ...headers, ...(body && { 'content-length': Buffer.byteLength(body) }) };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join('')}\r\n${body}`);
}

function isComplete(reply) {
  const headersEnd = reply.indexOf('\r\n\r\n');
  if (headersEnd < 0) return false;
  const length = /\r\ncontent-length: *(\d+)/i.exec(reply);
  if (length) return reply.length >= headersEnd + 4 + Number(length[1]);
  return !/\r\ntransfer-encoding:/i.test(reply) || reply.endsWith('\r\n0\r\n\r\n');
}
