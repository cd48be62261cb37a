import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { Connection } from "./connection";

/** `answer` gets each connection, and its first packet. */
async function dial(answer: (socket: Socket, packet: Buffer) => void) {
  const server = createServer((socket) =>
    socket.on("error", () => {}).once("data", (packet) => answer(socket, packet)),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `mqtt://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const options = {
    url,
    username: null,
    password: null,
    caFile: null,
    clientId: "a",
    availabilityTopic: "status",
  };
  const connection = new Connection(options, { onConnect() {}, onMessage() {}, onChange() {} });
  onTestFinished(async () => {
    await connection.close("offline");
    server.close();
  });
  return connection;
}

it("speaks MQTT 3 to a broker that has no other, and quits though that never answers again", async () => {
  const connection = await dial((socket, packet) => {
    const version = packet[packet.indexOf("MQTT") + 4];
    socket.write(Buffer.from([0x20, 2, 0, version === 4 ? 0 : 1]));
  });
  await expect.poll(() => connection.session).not.toBeNull();
});

it("says so when a web server answers", async () => {
  const connection = await dial((socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n"));
  await expect.poll(() => connection.problem).toMatch(/does not speak MQTT|check the port/);
});
