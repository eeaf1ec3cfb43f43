import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Connections that wait to be accepted. Past Node's default of 511, a client is ignored and tries again seconds later. */
const BACKLOG = 4096;

/** Something about this machine stops the start, and the user can mend it. */
export class StartError extends Error {}

/** Gives `http://127.0.0.1:PORT`. Port 0 picks a free one. */
export async function listenOnLoopback(server: Server, port = 0): Promise<string> {
  try {
    await once(server.listen(port, '127.0.0.1', BACKLOG), 'listening');
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why = code === 'EADDRINUSE' ? 'is already in use' : `cannot be used (${message})`;
    throw new StartError(`port ${port} ${why}; choose another with --port, or --port 0 for any free one`, { cause });
  }
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Stops a server at once, cutting its open connections. */
export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}
