import { appendFileSync, chmodSync, existsSync, readFileSync, utimesSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { RESET_SOUND_SETTINGS, type SoundSettingsChange } from "../../../shared/sound-settings";
import type { SoundServerState } from "../../../shared/state";
import { UserError } from "../../base/errors";
import { scratch } from "./scratch.test-support";
import { SoundSettings } from "./sound-settings";

const USER = "home/.config/pipewire";
const OURS = `${USER}/pipewire.conf.d/60-roomtone-settings.conf`;
const EVERYTHING = {
  clockRate: 44100,
  allowedRates: [44100, 96000],
  quantum: 512,
  resampleQuality: 0,
  upmix: "simple",
  suspendSeconds: 0,
  appRules: [
    { app: 'Küche "音" \\ } ] #', sink: "a=b $x", blockVolume: false },
    { app: "firefox", sink: null, blockVolume: true },
  ],
} satisfies SoundSettingsChange;

function computer(state: Partial<SoundServerState> = {}) {
  const files = scratch();
  for (const name of ["pipewire", "client"]) files.write(`share/pipewire/${name}.conf`, "");
  files.write(
    "share/pipewire/pipewire-pulse.conf",
    "pulse.rules = [ { matches = [ { application.process.binary = firefox } ] actions = { quirks = [ old-quirk ] } } ]",
  );
  files.write("share/wireplumber/wireplumber.conf", "");
  Object.assign(files.env, { XDG_RUNTIME_DIR: files.path("run"), PATH: files.path("bin") });
  const server = { connected: true, kind: "pipewire", version: "1.4.2", problem: null } as const;
  const launch = () =>
    new SoundSettings({ ...files, soundServer: () => ({ ...server, ...state }) });
  const settings = launch();
  const setting = async (key: string) =>
    (await settings.read()).settings.find((report) => report.key === key);
  return { ...files, launch, settings, setting };
}

describe("changing settings", () => {
  it("writes exactly what the preview showed, and a later run reads it back", async () => {
    const { settings, launch, tree } = computer();
    const start = tree();
    const { edits, warnings, restartNeeded } = await settings.preview(EVERYTHING);
    expect([edits.length, warnings, restartNeeded, tree()]).toEqual([4, [], true, start]);
    await settings.apply(EVERYTHING);
    for (const { path, after } of edits) expect(readFileSync(path, "utf8")).toBe(after);

    const report = await launch().read();
    const values = Object.fromEntries(report.settings.map(({ key, value }) => [key, value]));
    expect({ ...values, appRules: report.appRules.rules }).toEqual(EVERYTHING);
    expect(report.ownFiles).toEqual(edits.map(({ path }) => ({ path, handEdited: false })));
    expect(report.settings.flatMap(({ notes }) => notes)).toEqual([]);
    expect((await settings.preview(EVERYTHING)).edits).toEqual([]);
  });

  it("resets one setting, then all, and leaves nothing behind", async () => {
    const { settings, setting, tree, path } = computer();
    const start = tree();
    await settings.apply(EVERYTHING);
    await settings.apply({ quantum: null });
    expect(await setting("quantum")).toMatchObject({
      value: null,
      effective: [{ text: "1024 frames", origin: null }],
    });
    expect((await setting("clockRate"))?.effective).toEqual([
      { scope: null, text: "44.1 kHz", origin: { file: path(OURS), line: 4 } },
    ]);
    await settings.reset();
    expect(tree()).toEqual(start);
  });

  it("keeps both of two changes made at once", async () => {
    const { settings, path } = computer();
    await Promise.all([settings.apply({ quantum: 256 }), settings.apply({ clockRate: 96000 })]);
    expect(readFileSync(path(OURS), "utf8")).toMatch(/96000[^]*256/);
  });

  it("keeps the quirks that an app already has", async () => {
    const { edits } = await computer().settings.preview({ appRules: EVERYTHING.appRules });
    expect(edits[0]?.after).toContain('quirks = [ "old-quirk" "block-sink-volume" ]');
  });

  it("warns of a quirk that was added by hand", async () => {
    const { settings, write } = computer();
    const { edits } = await settings.preview({ appRules: EVERYTHING.appRules });
    const edited = String(edits[0]?.after).replace('"old-quirk"', '"old-quirk" "mine"');
    write(`${USER}/pipewire-pulse.conf.d/60-roomtone-settings.conf`, edited);
    expect((await settings.preview({ upmix: "off" })).warnings[0]).toContain("edited by hand");
  });

  it.each(["context.modules = [ mine ]\n", "broken = {"])(
    "warns of the hand edit %j, and keeps a copy",
    async (addition) => {
      const { settings, path } = computer();
      await settings.apply({ quantum: 256 });
      appendFileSync(path(OURS), addition);
      expect(
        (await settings.apply({ upmix: "off", clockRate: null })).ownFiles[0]?.handEdited,
      ).toBe(true);
      for (const change of [{ quantum: 512 } as const, RESET_SOUND_SETTINGS]) {
        expect((await settings.preview(change)).warnings[0]).toContain("edited by hand");
      }
      await settings.reset();
      expect(existsSync(path(OURS))).toBe(false);
      expect(readFileSync(path(`${OURS}.edited-1`), "utf8")).toContain(addition);
    },
  );

  it.each([
    [{ clockRate: 48 }, "A sample rate must be one of 44100, 48000"],
    [{ quantum: "512" }, "The buffer size must be one of"],
    [{ resampleQuality: 1.5 }, "from 0 to 14"],
    [{ rate: 48000 }, 'There is no sound server setting "rate"'],
    [null, "A change must name settings"],
    [{ allowedRates: [44100] }, "must include the sample rate, 48 kHz"],
    [{ appRules: [{ app: "Roomtone", sink: null, blockVolume: true }] }, "must reach every room"],
    [{ appRules: [{ app: "~.*", sink: "a", blockVolume: false }] }, "cannot start with ~"],
    [{ appRules: [{ app: "a\nb", sink: "a", blockVolume: false }] }, "line breaks"],
    [{ appRules: [{ app: "a", sink: null, blockVolume: false }] }, "must choose a room"],
  ])("refuses %j", async (change, message) => {
    const refusal = computer().settings.apply(change as SoundSettingsChange);
    await expect(refusal).rejects.toThrow(UserError);
    await expect(refusal).rejects.toThrow(message);
  });
});

describe("what stands in the way", () => {
  it("names a later file that overrides ours, before and after applying", async () => {
    const { settings, setting, write } = computer();
    write(`${USER}/pipewire.conf.d/10-early.conf`, "context.properties.x = 1");
    const later = "\ncontext.properties = { default.clock.quantum = 300 }";
    const file = write(`${USER}/pipewire.conf.d/99-mine.conf`, later);
    expect((await settings.preview({ quantum: 512 })).warnings).toEqual([
      `"Buffer size": ${file}, line 2 overrides this with: 300 frames`,
    ]);
    await settings.apply({ quantum: 512 });
    expect(await setting("quantum")).toMatchObject({ value: 512, overriddenBy: { file, line: 2 } });

    write(`${USER}/pipewire.conf.d/99-mine.conf`, `\ufeff${later}`);
    expect(await setting("quantum")).toMatchObject({
      effective: [{ text: "300 frames" }],
      overriddenBy: null,
      notes: [expect.stringContaining("does not count yet")],
    });
  });

  it("names later rules that override the sleep time or an app's room", async () => {
    const { settings, setting, write } = computer();
    const rule = (match: string, set: string) =>
      `[ { matches = [ { ${match} } ] actions = { update-props = { ${set} } } } ]`;
    const sleep = write(
      "home/.config/wireplumber/wireplumber.conf.d/90.conf",
      `monitor.alsa.rules = ${rule('node.name = "~alsa_output.*"', "session.suspend-timeout-seconds = 9")}`,
    );
    const room = write(
      `${USER}/pipewire-pulse.conf.d/90.conf`,
      `pulse.rules = ${rule("application.name = mpv", "target.object = hall")}`,
    );
    const { appRules } = await settings.apply({
      suspendSeconds: 0,
      appRules: [{ app: "mpv", sink: "kitchen", blockVolume: false }],
    });
    expect(appRules.overriddenBy).toEqual({ file: room, line: 1 });
    expect((await setting("suspendSeconds"))?.overriddenBy).toEqual({ file: sleep, line: 1 });
  });

  it("warns of a virtual machine's floor under the buffer size", async () => {
    const { settings, write } = computer();
    write(
      "share/pipewire/pipewire.conf",
      "context.properties = { vm.overrides = { default.clock.min-quantum = 1024 } }",
    );
    expect((await settings.preview({ quantum: 256 })).warnings[0]).toContain(
      "at 1024 frames where",
    );
    expect((await settings.preview({ quantum: 2048 })).warnings).toEqual([]);
  });

  it("warns when our folder would hide the one in ~/.config", async () => {
    const { settings, write, env, path } = computer();
    const file = write(`${USER}/pipewire.conf.d/mine.conf`, "");
    env.XDG_CONFIG_HOME = path("elsewhere");
    expect((await settings.preview({ quantum: 256 })).warnings[0]).toContain(
      `no longer reads ${file}`,
    );
  });

  it("says what WirePlumber 0.4 and an old PipeWire cannot do", async () => {
    const { settings, write } = computer({ version: "0.3.65" });
    write("share/wireplumber/wireplumber.conf", "c = [ { type = config/lua } ]");
    await expect(settings.apply({ suspendSeconds: 0 })).rejects.toThrow("needs WirePlumber 0.5");
    expect((await settings.preview({ appRules: EVERYTHING.appRules })).warnings).toEqual([
      expect.stringContaining("needs PipeWire 0.3.72"),
    ]);
  });

  it("sets nothing on PulseAudio, but still resets what was set before", async () => {
    const state: Partial<SoundServerState> = {};
    const { settings, tree } = computer(state);
    const start = tree();
    await settings.apply(EVERYTHING);
    state.kind = "pulseaudio";
    await expect(settings.apply({ quantum: 256 })).rejects.toThrow("plays through PulseAudio");
    expect((await settings.reset()).settings.every(({ unavailable }) => unavailable)).toBe(true);
    expect(tree()).toEqual(start);
  });

  it("stays usable while the server is down", async () => {
    const { settings } = computer({ connected: false, kind: null, version: null });
    expect((await settings.apply({ quantum: 256 })).ownFiles).toHaveLength(1);
  });
});

describe("module loading", () => {
  it.each([
    ["1.4.2", true],
    ["0.3.65", false],
  ])("is forbidden by pulse.allow-module-loading on %s: %s", async (version, forbidden) => {
    const { settings, write } = computer({ version });
    const text = "pulse.properties = {\n pulse.allow-module-loading = false }";
    const file = write("etc/pipewire/pipewire-pulse.conf.d/lock.conf", text);
    const origin = forbidden ? { file, line: 2 } : null;
    expect((await settings.read()).moduleLoading).toEqual({ forbidden, origin });
  });

  it("follows the last word of PulseAudio's files", async () => {
    const { settings, write } = computer({ kind: "pulseaudio", version: "16.1" });
    const loading = async () => (await settings.read()).moduleLoading;
    const main = write(
      "etc/pulse/daemon.conf",
      "; allow-module-loading = no\nallow-module-loading = yes",
    );
    expect(await loading()).toEqual({ forbidden: false, origin: { file: main, line: 2 } });
    const file = write("etc/pulse/daemon.conf.d/a.conf", "disallow-module-loading = On # why\r\n");
    expect(await loading()).toEqual({ forbidden: true, origin: { file, line: 1 } });
    write("home/.config/pulse/daemon.conf", ".include daemon.conf");
    expect(await loading()).toEqual({ forbidden: false, origin: null });
    expect((await settings.read()).problems[0]?.message).toContain("line 1: files include each");
  });
});

describe("restarting", () => {
  function withSystemctl(script: string, state: Partial<SoundServerState> = {}) {
    const made = computer(state);
    const log = made.write("calls", "");
    chmodSync(made.write("bin/systemctl", `#!/bin/sh\necho "$*" >> '${log}'\n${script}\n`), 0o755);
    return { ...made, restarts: () => readFileSync(log, "utf8").match(/.*restart.*/g) };
  }
  const inState = (state: string) => `echo LoadState=loaded; echo ActiveState=${state}`;

  it("is needed after a change, and happens only on request", async () => {
    const { settings, restarts } = withSystemctl(inState("active"));
    expect((await settings.read()).restartNeeded).toBe(false);
    expect((await settings.apply({ quantum: 256 })).restartNeeded).toBe(true);
    expect(restarts()).toBeNull();
    await settings.restartServer();
    expect(restarts()).toEqual([
      "--user restart pipewire.service pipewire-pulse.service wireplumber.service",
    ]);
    expect((await settings.read()).restartNeeded).toBe(false);
  });

  it("is still needed in a later run, until the server has started again", async () => {
    const { settings, launch, write } = computer();
    const pid = write("run/pulse/pid", "1");
    utimesSync(pid, 1000, 1000);
    await settings.apply({ quantum: 256 });
    expect((await launch().read()).restartNeeded).toBe(true);
    utimesSync(pid, 1000, new Date(Date.now() + 1000));
    expect((await settings.read()).restartNeeded).toBe(false);
  });

  it("brings back a service that has failed", async () => {
    const { settings, restarts } = withSystemctl(inState("failed"), {
      connected: false,
      kind: "pulseaudio",
    });
    await settings.restartServer();
    expect(restarts()).toEqual(["--user restart pulseaudio.service"]);
  });

  it.each([
    [inState("inactive"), "systemd does not run it for this user"],
    [
      "echo 'Failed to connect to bus' >&2; exit 1",
      "(Failed to connect to bus). Restart it the way",
    ],
    [
      `[ $2 = restart ] && echo 'Job failed' >&2 && exit 1; ${inState("active")}`,
      "did not restart: Job failed",
    ],
  ])("says why it cannot (%#)", async (script, message) => {
    await expect(withSystemctl(script).settings.restartServer()).rejects.toThrow(message);
  });

  it("says so where there is no systemctl", async () => {
    await expect(computer().settings.restartServer()).rejects.toThrow("there is no systemctl");
  });
});
