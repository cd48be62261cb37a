import { once } from "node:events";
import { connect, createServer, type AddressInfo } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { startDelayProxy } from "./delay-proxy";

it("delays both directions, and lets nothing overtake", async () => {
  const echo = createServer((socket) => socket.on("error", () => undefined).pipe(socket));
  await once(echo.listen(0, "127.0.0.1"), "listening");
  const delaysMs = [100, 0];
  const { port } = echo.address() as AddressInfo;
  const proxy = await startDelayProxy(port, () => delaysMs.shift() ?? 50);
  const client = connect(proxy.port, "127.0.0.1");
  onTestFinished(() => {
    client.destroy();
    proxy.stop();
    echo.close();
  });

  let received = "";
  client.on("data", (chunk: Buffer) => (received += chunk.toString()));
  const answered = once(client, "data").then(() => performance.now());
  const sentMs = performance.now();
  client.write("slow");
  while (delaysMs.length === 2) await delay(1);
  client.write("fast");
  expect((await answered) - sentMs).toBeGreaterThan(145);
  await expect.poll(() => received).toBe("slowfast");
});
