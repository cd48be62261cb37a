import { expect, it } from "vitest";
import { Browser, LONGEST_LIFE_MS, MAX_SERVICES, type Response } from "./browser";
import {
  announcements,
  serverServiceFor,
  serviceFor,
  withdrawals,
  type DnsRecord,
} from "./mdns-records";

const den = serviceFor("host", 8928, { id: "a", name: "Den" });
const FROM = "192.0.2.1";

function browserOf(...packets: DnsRecord[][]) {
  const browser = new Browser();
  for (const answers of packets) browser.hear({ answers, additionals: [] } as Response, FROM, 0);
  return browser;
}

it("finds a player and no server, until it says goodbye or falls silent", () => {
  const packets = announcements([den, serverServiceFor("host", 8927, "Server")], FROM);
  expect(browserOf(...packets).found(1000)).toMatchObject([
    { name: "Den", url: "ws://192.0.2.1:8928/sendspin/a" },
  ]);
  expect(browserOf(...packets).found(LONGEST_LIFE_MS + 1)).toEqual([]);
  expect(browserOf(...packets, ...withdrawals([den])).found(0)).toEqual([]);
});

it("knows a room again under another name, address, instance and path", () => {
  const moved = serviceFor(
    "host",
    8928,
    { id: "a", name: "Study", round: 2 },
    { moves: 1, invitation: 0 },
  );
  const [before] = browserOf(...announcements([den], FROM)).found(0);
  const [after] = browserOf(...announcements([moved], "192.0.2.9")).found(0);
  expect(after).toMatchObject({ key: before?.key, url: "ws://192.0.2.9:8928/sendspin/a/1" });
});

it("asks for what an answer has left out, and prefers the address that it came from", () => {
  const [pointer, service, text, address] = announcements([den], FROM)[0] as [
    DnsRecord,
    DnsRecord,
    DnsRecord,
    DnsRecord,
  ];
  expect(
    browserOf([pointer])
      .missing()
      .map(({ type }) => type),
  ).toEqual(["SRV", "TXT"]);
  expect(browserOf([pointer], [service, text]).missing()).toEqual([{ name: den.host, type: "A" }]);
  const decoy = { ...address, data: "172.17.0.1" } as DnsRecord;
  expect(browserOf([service, text], [decoy, address, decoy]).found(0)[0]?.url).toContain(FROM);
  expect(
    browserOf([service, text, { ...address, data: "127.0.0.1" } as DnsRecord]).found(0),
  ).toEqual([]);
});

it("keeps those that it has, however many more are made up", () => {
  const crowd = Array.from({ length: 500 }, (_, id) =>
    serviceFor("crowd", 1, { id: String(id), name: "Den" }),
  );
  const found = browserOf(...announcements([den, ...crowd], FROM)).found(0);
  expect(found).toHaveLength(MAX_SERVICES);
  expect(found[0]?.host).toBe(den.host);
});
