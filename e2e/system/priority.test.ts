import { readdirSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { TestBus } from "../support/bus";
import { BIN, startRoomtone } from "../support/roomtone";
import { sine, startSoundServer } from "../support/sound-server";

const UNPRIVILEGED = [
  ...(process.getuid?.() === 0
    ? ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"]
    : []),
  "prlimit",
  "--nice=0",
];

it.each([
  ["rtkit", "org.freedesktop.RealtimeKit1", "/org/freedesktop/RealtimeKit1"],
  ["the desktop's portal", "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop"],
])("asks %s to raise the audio thread when it first plays", async (_, name, path) => {
  const server = await startSoundServer("pulseaudio");
  onTestFinished(server.stop);
  await server.addCard({ name: "den", channelMap: ["left", "right"] });
  const bus = new TestBus(server.env);
  onTestFinished(() => bus.close());
  const calls: unknown[][] = [];
  await bus.serve(name, path, {
    MakeThreadHighPriorityWithPID: ({ body }) => (calls.push(body.map(Number)), [""]),
  });
  const app = await startRoomtone(
    { ...server.env, DBUS_SYSTEM_BUS_ADDRESS: server.env.DBUS_SESSION_BUS_ADDRESS },
    { command: [...UNPRIVILEGED, process.execPath, BIN] },
  );
  onTestFinished(() => app.stop().then(() => {}));
  await app.run("group", "create", "House", "den");
  expect(calls).toEqual([]);

  server.paplay((await app.group("House"))!.sink, sine({ seconds: 30 }));
  await expect.poll(() => calls).toEqual([[app.pid, expect.any(Number), -11]]);
  const otherThreads = readdirSync(`/proc/${app.pid}/task`).filter((id) => id !== String(app.pid));
  expect(otherThreads).toContain(String(calls[0]?.[1]));
});
