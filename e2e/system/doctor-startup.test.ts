// The doctor while Roomtone is down, its servers are, or their config is at fault.

import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import type { DoctorReport } from "../../src/shared/doctor";
import { startRecording } from "../support/recording";
import { startReferenceServer } from "../support/reference-server";
import { cliFor, startRoomtone, type Cli } from "../support/roomtone";
import { sine, SOUND_SERVERS, startSoundServer } from "../support/sound-server";

function write(path: string, text: string, mode?: number): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
  return path;
}

/** A home and a runtime folder with nothing in them. */
function emptyAccount() {
  const root = mkdtempSync(join(tmpdir(), "roomtone-doctor-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const [home, run] = [join(root, "home"), join(root, "run")];
  for (const folder of [home, run]) mkdirSync(folder, { mode: 0o700 });
  const env = { HOME: home, XDG_CONFIG_HOME: join(home, ".config"), XDG_RUNTIME_DIR: run };
  const files = () =>
    readdirSync(root, { recursive: true, encoding: "utf8" })
      .sort()
      .map((path) => `${path} ${statSync(join(root, path)).mtimeMs}`);
  return { root, env: { ...env, PULSE_SERVER: undefined }, files };
}

async function withKitchen(kind: (typeof SOUND_SERVERS)[number]) {
  const server = await startSoundServer(kind);
  onTestFinished(server.stop);
  const properties = { "device.description": "Kitchen" };
  await server.addCard({ name: "kitchen", channelMap: ["front-left", "front-right"], properties });
  return server;
}

/** Notes a request to restart, since no systemd runs a private server. */
function fakeSystemctl(directory: string) {
  const log = join(directory, "run/restarted");
  const script = `#!/bin/sh\n[ "$2" = restart ] && echo "$@" > "${log}"\necho LoadState=loaded\n`;
  const systemctl = write(join(directory, "run/bin/systemctl"), script, 0o755);
  return { PATH: `${dirname(systemctl)}:${process.env.PATH}`, log };
}

async function startApp(...args: Parameters<typeof startRoomtone>) {
  const app = await startRoomtone(...args);
  onTestFinished(async () => {
    await app.stop();
  });
  return app;
}

async function examine(cli: Cli, port = 0) {
  const { code, stdout, stderr } = await cli.attempt("doctor", "--json", `--port=${port}`);
  expect(stderr).toBe("");
  const report = JSON.parse(stdout) as DoctorReport;
  return { code, report, text: stdout, codes: report.findings.map((finding) => finding.code) };
}

describe("with Roomtone not running", () => {
  it("names no sound server, broken keys and a port in use, and touches no file", async () => {
    const { env, files } = emptyAccount();
    const secret = "s".repeat(43);
    write(join(env.XDG_CONFIG_HOME, "roomtone/keys.json"), `{ "privateKey": ${secret} }`);
    const squatter = createServer().listen(0);
    onTestFinished(() => void squatter.close());
    await once(squatter, "listening");
    const before = files();

    const { code, codes, text } = await examine(
      cliFor(env),
      (squatter.address() as AddressInfo).port,
    );
    expect(codes).toEqual(["no-sound-server", "settings-broken", "port-in-use", "not-running"]);
    expect(code).toBe(1);
    expect(text).toContain("~/.config/roomtone/keys.json is not valid JSON");
    expect(text).not.toContain("ssss");
    expect(files()).toEqual(before);
  });

  it("names a libpulse that cannot be loaded", async () => {
    const { env, root } = emptyAccount();
    const folder = dirname(write(join(root, "lib/libpulse.so.0"), "not a library"));
    const { code, codes } = await examine(cliFor({ ...env, LD_LIBRARY_PATH: folder }));
    expect([code, codes[0]]).toEqual([1, "libpulse-missing"]);
  });

  it.each(SOUND_SERVERS)(
    "finds and fixes a muted output on %s, and touches no file",
    async (kind) => {
      const server = await withKitchen(kind);
      const { env, files } = emptyAccount();
      const cli = cliFor({ ...env, PULSE_SERVER: server.address });
      const before = files();
      // PipeWire 1.4 does not mute a null sink that has never run.
      await (await startRecording(server, "kitchen")).stop();
      await server.pactl("set-sink-mute", "kitchen", "1");
      expect(await examine(cli)).toMatchObject({ code: 1, codes: ["output-muted", "not-running"] });

      const fixed = await cli.run("doctor", "Kitchen", "--port=0", "--fix", "output-muted");
      expect(fixed).toMatch(/^Done: Unmute the output, at 50%\.\n1 warning for Kitchen/);
      expect(await server.pactl("get-sink-mute", "kitchen")).toBe("Mute: no");
      expect(files()).toEqual(before);
    },
  );
});

describe("when the sound server dies", () => {
  it("names that alone, and has it started on request", async () => {
    const server = await withKitchen("pulseaudio");
    const { PATH, log } = fakeSystemctl(server.directory);
    const app = await startApp({ ...server.env, PATH });
    const findings = async () => (await app.client.send({ type: "doctor/read" })).findings;
    expect(await findings()).toMatchObject([{ code: "no-server-seen" }]);
    await server.kill();
    await expect.poll(findings).toMatchObject([{ code: "no-sound-server" }]);

    const fixing = app.client.send({ type: "doctor/fix", finding: (await findings())[0]!.id });
    await expect.poll(() => existsSync(log)).toBe(true);
    await server.restart();
    expect(readFileSync(log, "utf8")).toContain("restart pulseaudio.service");
    expect((await fixing).outcome).toBe("applied");
    await expect.poll(findings).not.toMatchObject([{ code: "no-sound-server" }]);
  });
});

describe("with a Sendspin server", () => {
  it("follows a room from unapproved, to idle, to taken by a group, to deserted", async () => {
    const [server, sendspin] = await Promise.all([
      withKitchen("pulseaudio"),
      startReferenceServer({ pairedOnly: true }),
    ]);
    onTestFinished(() => sendspin.stop());
    const app = await startApp(server.env, { args: ["--server", sendspin.url] });
    const first = async () =>
      (await app.client.send({ type: "doctor/read", room: "Kitchen" })).findings[0]?.code;

    await expect.poll(first).toBe("not-approved");
    await sendspin.command("approve Kitchen");
    await expect.poll(first).toBe("nothing-playing");
    await app.client.send({ type: "group/create", name: "House", rooms: ["Kitchen"] });
    await expect.poll(async () => (await app.group("House"))?.sink).toBeTruthy();
    server.paplay((await app.group("House"))!.sink, sine({ seconds: 60 }));
    await expect.poll(first).toBe("taken-by-group");
    await sendspin.kill();
    await expect.poll(first).toBe("server-unreachable");
    expect((await examine(app)).text).not.toContain("127.0.0.1");
  });
});

describe("roomtone sound-settings, on PipeWire", () => {
  it("previews, writes and resets, and the doctor names what stands in the way", async () => {
    const server = await withKitchen("pipewire");
    const { PATH, log } = fakeSystemctl(server.directory);
    const app = await startApp({ ...server.env, PATH });
    const settings = (...args: string[]) => app.run("sound-settings", ...args);
    const folder = join(server.env.XDG_CONFIG_HOME, "pipewire/pipewire.conf.d");
    const ours = join(folder, "60-roomtone-settings.conf");

    expect(await settings("set", "clock-rate", "44100", "--preview")).toMatch(/clock.rate = 44100/);
    expect(await app.attempt("sound-settings", "rule", "mpv", "--to", "Attic")).toMatchObject({
      code: 1,
      stderr: 'There is no room or group named "Attic"\n',
    });
    expect(existsSync(ours)).toBe(false);

    expect(await settings("set", "clock-rate", "44100")).toContain(`Wrote ${ours}`);
    await app.client.send({ type: "group/create", name: "House", rooms: ["Kitchen"] });
    await expect.poll(async () => (await app.group("House"))?.sink).toBeTruthy();
    await settings("rule", "mpv", "--to", "house");
    const shown = await settings();
    expect(shown).toContain(`44.1 kHz (${ours}, line`);
    expect(shown).toContain("mpv plays in House");

    write(join(folder, "90-mine.conf"), "context.properties = { default.clock.rate = 96000 }");
    write(join(folder, "95-broken.conf"), "context.properties = { a = [ }");
    await app.client.send({ type: "group/rename", group: "House", name: "Home" });
    const codes = async () =>
      (await app.client.send({ type: "doctor/read" })).findings.map(({ code }) => code);
    await expect
      .poll(codes)
      .toEqual([
        "config-broken",
        "config-overridden",
        "app-rule-target-missing",
        "no-server-seen",
        "restart-needed",
        "rate-mismatch",
      ]);
    await app.run("doctor", "--fix", "app-rule-target-missing");
    expect((await app.client.send({ type: "sound-settings/read" })).appRules.rules).toEqual([]);

    expect(existsSync(log)).toBe(false);
    await settings("restart");
    expect(existsSync(log)).toBe(true);
    await app.stop();
    expect(await settings("reset")).toContain(`Removed ${ours}`);
  });
});

describe("with module loading forbidden", () => {
  it("names the line of daemon.conf, and the group that has no sink for it", async () => {
    const server = await startSoundServer("pulseaudio", { userConfig: true });
    onTestFinished(server.stop);
    const folder = join(server.env.XDG_CONFIG_HOME, "pulse");
    const file = write(join(folder, "daemon.conf"), "allow-module-loading = no\n");
    const script = ".include /etc/pulse/default.pa\nload-module module-null-sink sink_name=card\n";
    write(join(folder, "default.pa"), script);
    await server.restart();
    const app = await startApp(server.env);
    await app.client.send({ type: "group/create", name: "House", rooms: ["card"] });
    await expect
      .poll(async () => (await app.client.send({ type: "doctor/read", room: "card" })).findings[0])
      .toMatchObject({
        code: "module-loading-forbidden",
        severity: "fault",
        advice: `Allow it in ${file}, line 1, and restart the sound server.`,
      });
  });
});
