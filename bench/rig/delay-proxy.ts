// A TCP proxy on loopback that delays each direction as a network does, and keeps the order.

import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";

const LOOPBACK = "127.0.0.1";

/** Each way, evenly spread. */
export const DELAY_MS = 5;
export const JITTER_MS = 3;

/** Node's timers drop the fraction, which would shorten the mean. */
export function wifiDelayMs(): number {
  return Math.round(DELAY_MS + JITTER_MS * (2 * Math.random() - 1));
}

export interface DelayProxy {
  port: number;
  stop(this: void): void;
}

export async function startDelayProxy(
  targetPort: number,
  nextDelayMs: () => number,
): Promise<DelayProxy> {
  const sockets = new Set<Socket>();

  function forward(from: Socket, to: Socket): void {
    let queue: Promise<unknown> = Promise.resolve();
    const later = (deliver: () => unknown): void => {
      // The timer starts now, so delays overlap and do not add up.
      queue = Promise.all([queue, delay(nextDelayMs())]).then(deliver);
    };
    sockets.add(from);
    from.on("data", (chunk: Buffer) => later(() => to.write(chunk)));
    from.on("error", () => to.destroy());
    from.on("close", () => {
      sockets.delete(from);
      later(() => to.end());
    });
  }

  const server = createServer({ noDelay: true }, (client) => {
    const target = connect({ host: LOOPBACK, port: targetPort, noDelay: true });
    forward(client, target);
    forward(target, client);
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
