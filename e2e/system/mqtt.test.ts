import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { logFolder, settingsFolder } from "../../src/main/base/folders";
import { startBroker, watch } from "../support/broker";
import { inHours } from "../support/clock-time";
import { isSilent, playsAt, startHouse, untilReady } from "../support/house";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { sine } from "../support/sound-server";
import { startGroupOfTwo } from "./speakers-rig";

async function start() {
  const [{ server }, broker] = await Promise.all([
    startHouse("pulseaudio", "14 AUX"),
    startBroker(),
  ]);
  onTestFinished(server.stop);
  onTestFinished(broker.stop);
  const launch = async () => {
    const started = await startRoomtone(server.env);
    onTestFinished(() => started.stop().then(() => {}));
    return started;
  };
  const look = async () => {
    const watcher = await watch(broker);
    onTestFinished(() => watcher.client.endAsync(true));
    return watcher;
  };
  return { server, broker, launch, look, app: await launch() };
}

async function startConnected() {
  const rig = await start();
  const { app, broker } = rig;
  await app.client.send({ type: "volume/set", target: "Front", volume: 80 });
  await app.client.send({ type: "volume/set", target: "Rear", volume: 40 });
  const down = await app.client.send({
    type: "group/create",
    name: "Down",
    rooms: ["Front", "Rear"],
  });
  const watcher = await rig.look();
  await app.run("mqtt", broker.url);
  const { mqtt, rooms } = await app.status();
  const root = mqtt!.topic;
  await expect.poll(() => watcher.latest.get(`${root}/status`)).toBe("online");
  const [front, rear] = ["Front", "Rear"].map(
    (name) => `${root}/${rooms.find((room) => room.name === name)!.id}`,
  );
  return { ...rig, watcher, root, front: front!, rear: rear!, down: `${root}/${down}` };
}

function devicesIn(
  latest: Map<string, string>,
): Record<string, { topic: string; components: object }> {
  const configs = [...latest].filter(([topic]) => topic.endsWith("/config"));
  return Object.fromEntries(
    configs.map(([topic, json]) => [JSON.parse(json).device.name, { topic, ...JSON.parse(json) }]),
  );
}

it("shows the house, publishes only what changes, and takes commands", async () => {
  const { server, app, watcher, front, rear, down } = await startConnected();
  const { client, latest, heard } = watcher;
  const before = devicesIn(latest);
  expect(Object.keys(before)).toEqual(["Front", "Rear", "Centre", "Side", "Down"]);
  expect(Object.keys(before.Front!.components)).toEqual([
    "volume",
    "mute",
    "playing",
    "announce",
    "maximum",
  ]);

  heard.length = 0;
  client.publish(`${down}/volume/set`, "50.0");
  await expect.poll(() => latest.get(`${down}/volume`)).toBe("50");
  client.publish(`${rear}/mute/set`, "ON");
  await expect.poll(() => latest.get(`${rear}/mute`)).toBe("ON");
  expect(heard.filter((line) => !line.includes("/set "))).toEqual([
    `${front}/volume 50`,
    `${rear}/volume 25`,
    `${down}/volume 50`,
    `${rear}/mute ON`,
  ]);

  const card = await startRecording(server, "card");
  onTestFinished(card.stop);
  client.publish(`${down}/announce/set`, "--help; dinner");
  await card.until(([left]) => !isSilent(left!));
  expect(card.all().slice(2).every(isSilent)).toBe(true);
  client.publish(`${front}/maximum/set`, "30");
  client.publish(`${down}/play_here/set`, "ON");
  await expect
    .poll(() => [latest.get(`${front}/volume`), latest.get(`${down}/play_here`)])
    .toEqual(["30", "ON"]);

  const reference = await startReferenceServer();
  onTestFinished(() => reference.stop());
  await app.client.send({ type: "server/set", address: reference.url });
  await untilReady(reference, 4);
  await reference.command("play sine 1000 Front");
  await reference.command("track title=Aria artist=Bach");
  await expect.poll(() => latest.get(`${front}/playing`)).toBe("Playing Bach – Aria");

  await app.client.send({ type: "room/rename", room: "Front", name: "a/b #+" });
  await app.client.send({ type: "group/delete", group: "Down" });
  await expect
    .poll(() => Object.keys(devicesIn(latest)))
    .toEqual(["a/b #+", "Rear", "Centre", "Side"]);
  expect(devicesIn(latest)["a/b #+"]).toMatchObject({
    topic: before.Front!.topic,
    components: before.Front!.components,
  });
  await app.run("mqtt", "none");
  await expect
    .poll(() => [...latest.keys()].filter((topic) => !topic.endsWith("/set")))
    .toEqual([]);
});

it("obeys no retained, bad or oversized command, and nothing that it has not offered", async () => {
  const { app, launch, watcher, root, front, rear } = await startConnected();
  const { client, latest } = watcher;
  const before = await app.status();
  await client.publishAsync(`${front}/volume/set`, "100", { retain: true });
  for (const payload of [
    "101",
    "-5",
    "1e2",
    "0x10",
    "",
    "NaN",
    '{"volume":90}',
    `${" ".repeat(5000)}90`,
    "9".repeat(200_000),
  ])
    client.publish(`${front}/volume/set`, payload);
  client.publish(`${front}/mute/set`, "perhaps");
  for (const payload of [Buffer.from([0xff, 0xfe]), "a".repeat(1001)])
    client.publish(`${front}/announce/set`, payload);
  for (const field of ["playing", "constructor", "__proto__", "token", "play_here"])
    client.publish(`${front}/${field}/set`, "ON");
  client.publish(`${root}/Front/volume/set`, "90");
  client.publish(`${root}/app/quit/set`, '{"type":"app/quit"}');
  client.publish(`${rear}/mute/set`, "ON");
  await expect.poll(() => latest.get(`${rear}/mute`)).toBe("ON");
  const after = await app.status();
  expect([after.rooms[0], after.groups, after.mqtt]).toEqual([
    before.rooms[0],
    before.groups,
    before.mqtt,
  ]);

  await app.stop();
  await expect.poll(() => latest.get(`${root}/status`)).toBe("offline");
  const again = await launch();
  await expect.poll(() => latest.get(`${root}/status`)).toBe("online");
  client.publish(`${rear}/mute/set`, "OFF");
  await expect.poll(() => latest.get(`${rear}/mute`)).toBe("OFF");
  expect(await again.room("Front")).toMatchObject({ volume: 80 });
  await again.stop("SIGKILL");
  await expect.poll(() => latest.get(`${root}/status`)).toBe("offline");
});

it("comes back after the broker or Home Assistant, with its plug, and without what was forgotten", async () => {
  const { app, broker, launch, look, watcher, root } = await startConnected();
  await app.run("amplifier", "add", "Rack", "Front", "--switch", "mqtt:cmnd/amp plug/POWER");
  const rack = `${root}/${(await app.status()).amplifiers[0]!.id}`;
  watcher.client.publish(`${rack}/power/set`, "ON");
  await expect
    .poll(() => [watcher.latest.get("cmnd/amp plug/POWER"), watcher.latest.get(`${rack}/power`)])
    .toEqual(["ON", "ON"]);
  watcher.latest.clear();
  watcher.client.publish("homeassistant/status", "online");
  await expect.poll(() => Object.keys(devicesIn(watcher.latest))).toHaveLength(6);

  await broker.kill();
  await expect
    .poll(async () => (await app.room("Front"))?.problem)
    .toContain("broker is not connected");
  expect((await app.client.send({ type: "doctor/read" })).findings).toContainEqual(
    expect.objectContaining({ code: "broker-unreachable" }),
  );
  process.kill(app.pid, "SIGSTOP");
  const { latest } = await broker
    .start()
    .then(look)
    .finally(() => process.kill(app.pid, "SIGCONT"));
  await expect
    .poll(() => [latest.get("cmnd/amp plug/POWER"), latest.get(`${root}/status`)])
    .toEqual(["ON", "online"]);

  await app.client.send({ type: "mqtt/set", address: "127.0.0.1:1" });
  await app.client.send({ type: "group/delete", group: "Down" });
  await app.stop();
  expect(devicesIn(latest)).toHaveProperty("Down");
  const again = await launch();
  await again.client.send({ type: "mqtt/set", address: broker.url });
  await expect
    .poll(() => Object.keys(devicesIn(latest)).sort())
    .toEqual(["Centre", "Front", "Rack", "Rear", "Side"]);
  await again.stop();
  await expect.poll(() => latest.get("cmnd/amp plug/POWER")).toBe("OFF");
});

it("works a speaker through a broker on WebSockets, within its quiet hours and its sleep timer", async () => {
  const [{ server, recording, here, sink, speaker }, broker] = await Promise.all([
    startGroupOfTwo("pulseaudio"),
    startBroker(),
  ]);
  onTestFinished(broker.stop);
  const { client, latest } = await watch(broker);
  onTestFinished(() => client.endAsync(true));
  await here.run("mqtt", broker.webUrl);
  await expect.poll(() => devicesIn(latest).Patio?.topic).toBeDefined();
  const [name] = [...latest].find(([, payload]) => payload === "Patio")!;
  const patio = name.replace(/\/name$/, "");
  server.paplay(sink, sine({ seconds: 60 }));

  client.publish(`${patio}/volume/set`, "70");
  await recording.until(playsAt([100, 70]));
  client.publish(`${patio}/maximum/set`, "60");
  await recording.until(playsAt([100, 60]));
  await here.run("quiet-hours", "Patio", `${inHours(-2)}-${inHours(2)}`, "--max", "40");
  await recording.until(playsAt([100, 40]));

  await here.run("sleep", "Patio", "2s");
  await expect.poll(() => latest.get(`${patio}/mute`)).toBe("ON");
  await recording.until(([front, , rear]) => !isSilent(front!) && isSilent(rear!));
  await expect.poll(() => speaker("Patio")).toMatchObject({ volume: 40, muted: true });
});

it("logs in over TLS, and keeps the password with the keys alone", async () => {
  const { server, broker, app, launch } = await start();
  const { url, caFile, username, password } = broker.secure;
  const set = async (fields: object) =>
    (await app.client.send({ type: "mqtt/set", address: url, ...fields })).notes.join();
  expect(await set({ address: url.replace("//", `//${username}:${password}@`) })).toContain(
    "not trusted",
  );
  expect(await set({ caFile, password: "wrong" })).toContain("does not accept the user name");
  await expect(set({ caFile: "/etc/passwd" })).rejects.toThrow("not a certificate");
  const file = join(server.directory, "password");
  writeFileSync(file, `${password}\r\n`);
  expect(await app.attempt("mqtt", "--password-file", file)).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
  await app.stop();

  const again = await launch();
  await expect
    .poll(async () => (await again.status()).mqtt)
    .toMatchObject({ connected: true, hasPassword: true });
  const shown = [
    await again.status(),
    await again.client.send({ type: "doctor/report/read" }),
    await again.storedSettings(),
    app.output(),
    readFileSync(join(logFolder(server.env), "roomtone.log"), "utf8"),
  ];
  expect(JSON.stringify(shown)).not.toContain("s3cret");
  const keys = () => readFileSync(join(settingsFolder(server.env), "keys.json"), "utf8");
  expect(keys()).toContain(password);
  await again.client.send({ type: "mqtt/set", address: broker.url });
  await expect.poll(keys).not.toContain(password);
});
