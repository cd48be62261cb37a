import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { startNetwork, type Host } from "../support/network";

async function firstOutputOn(host: Host, script: string): Promise<unknown> {
  const [program, ...args] = host.prefix;
  const child = spawn(program, [...args, process.execPath, "-e", script]);
  onTestFinished(() => void child.kill());
  return JSON.parse(String(await once(child.stdout, "data")));
}

it("lists the decoy before the interface that leads to the other host", async () => {
  const { first, stop } = await startNetwork();
  onTestFinished(stop);
  const addresses = await firstOutputOn(
    first,
    `const all = Object.values(os.networkInterfaces()).flat();
     console.log(JSON.stringify(all.filter((a) => a.family === "IPv4").map((a) => a.address)));`,
  );
  expect(addresses).toEqual(["127.0.0.1", first.decoyAddress, first.address]);
});

it("carries multicast from one host to the other", async () => {
  const { first, second, stop } = await startNetwork();
  onTestFinished(stop);
  const heard = firstOutputOn(
    second,
    `const socket = dgram.createSocket("udp4");
     socket.on("message", (_, from) => console.log(JSON.stringify(from.address)));
     socket.bind(5353, () => socket.addMembership("224.0.0.251"));`,
  );
  await firstOutputOn(
    first,
    `const socket = dgram.createSocket("udp4");
     setInterval(() => socket.send("hello", 5353, "224.0.0.251"), 50);
     setTimeout(process.exit, 15_000);
     console.log("true");`,
  );
  expect(await heard).toBe(first.address);
});
