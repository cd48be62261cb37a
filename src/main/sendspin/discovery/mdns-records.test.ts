import { expect, it } from "vitest";
import { announcements, askedFor, serviceFor, withdrawals } from "./mdns-records";

const den = serviceFor("host", 8928, { id: "a", name: "Dr. Müller's 部屋" });
const hall = serviceFor("host", 8928, { id: "b", name: "Dr. Müller's 部屋" });

it("names an instance by computer, port and room, and not by the room's name", () => {
  const room = { id: "a", name: "Renamed" };
  const others = [hall, serviceFor("other", 8928, room), serviceFor("host", 8929, room)];
  expect(others.map(({ instance }) => instance)).not.toContain(den.instance);
  expect(serviceFor("host", 8928, room).instance).toBe(den.instance);
  expect(den.instance).toMatch(/^[a-z\d-]{1,63}\._sendspin\._tcp\.local$/);
});

it("gives the path, the name and one address in every packet", () => {
  const packets = announcements([den, hall, hall, hall], "192.0.2.1");
  expect(packets[0]?.[2]?.data).toEqual(["path=/sendspin/a", "name=Dr. Müller's 部屋"]);
  expect(packets.map((packet) => packet.filter(({ type }) => type === "A"))).toMatchObject([
    [{ name: den.host, data: "192.0.2.1" }],
    [{ name: den.host, data: "192.0.2.1" }],
  ]);
});

it("withdraws a room without the address that the others need", () => {
  const records = withdrawals([den]).flat();
  expect(records.map(({ type, ttl }) => `${type} ${ttl}`)).toEqual(["PTR 0", "SRV 0", "TXT 0"]);
});

it("answers with what was asked for and is not yet known", () => {
  const ask = (name: string, knownTtl = 0) => {
    const known = { name, type: "PTR", ttl: knownTtl, data: den.instance };
    return askedFor({ questions: [{ name, type: "ANY" }], answers: [known] }, [den, hall]);
  };
  expect(ask("_SendSpin._tcp.local")).toEqual([den, hall]);
  expect(ask("_sendspin._tcp.local", 4000)).toEqual([hall]);
  expect(ask(hall.instance)).toEqual([hall]);
  expect(ask(den.host)).toEqual([den]);
  expect(ask("_printer._tcp.local")).toEqual([]);
});
