import { once } from 'node:events';
import { connect, isIP } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { ok, problem, type Checkup, type Probe } from '../../gateway/checkup.ts';
import { messageOf } from '../../gateway/gateway.ts';

/** Connects, and for https checks the certificate. It sends no request, since a receiver may act on any. */
export async function checkConnection(url: string, { signal }: Probe): Promise<Checkup> {
  const { protocol, hostname, port } = new URL(url);
  const host = hostname.replace(/^\[|\]$/g, '');
  const isSecure = protocol === 'https:';
  const socket = isSecure
    ? connectTls({ host, port: Number(port || 443), servername: isIP(host) ? undefined : host })
    : connect({ host, port: Number(port || 80) });
  try {
    await once(socket, isSecure ? 'secureConnect' : 'connect', { signal });
    const how = isSecure ? 'with a certificate that is trusted' : 'without TLS';
    return { results: [ok('connection', `it answers, ${how}; only a delivery shows whether it has the same secret`)] };
  } catch (fault) {
    return { results: [problem('connection', `${messageOf(fault)}; check url, and that the receiver is up`)] };
  } finally {
    socket.on('error', () => undefined).destroy();
  }
}
