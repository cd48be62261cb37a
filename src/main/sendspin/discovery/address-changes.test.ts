import { expect, it } from "vitest";
import { Moves } from "./address-changes";

function interfacesOf(text: string) {
  return (text.match(/\S+/g) ?? []).map((word) => {
    const [name = "", address = ""] = word.split("=");
    return { name, address, netmask: "255.255.255.0", mac: "" };
  });
}

it.each<[string, string[], string[]]>([
  ["a new lease", ["eth=10.0.0.2", "eth=10.0.1.3"], ["10.0.0.2"]],
  ["a new lease after a gap", ["eth=10.0.0.2", "", "eth=10.0.0.3"], ["10.0.0.2"]],
  ["a cable pulled", ["eth=10.0.0.2 wifi=10.0.0.3", "wifi=10.0.0.3"], ["10.0.0.2"]],
  ["the same lease after a gap", ["eth=10.0.0.2", "", "eth=10.0.0.2"], []],
  ["a VPN that ends", ["eth=10.0.0.2 tun=10.8.0.2", "eth=10.0.0.2"], []],
])("knows which addresses %s leaves behind", (_what, steps, former) => {
  const moves = new Moves();
  for (const step of steps) moves.follow(interfacesOf(step));
  expect(moves).toMatchObject({ count: former.length, former });
});
