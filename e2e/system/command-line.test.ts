import { once } from "node:events";
import { mkdir, mkdtemp, readdir, rm } from "node:fs/promises";
import { connect, createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { version } from "../../package.json";
import { controlSocketPath } from "../../src/main/base/folders";
import { isSilent, startHouse } from "../support/house";
import { startRecording } from "../support/recording";
import { BIN, cliFor, startRoomtone, type Roomtone } from "../support/roomtone";
import { pactlFor, type SoundServer } from "../support/sound-server";

/** Folders of its own, and no sound server. */
async function emptyHome(): Promise<{ env: Record<string, string>; files(): Promise<string[]> }> {
  const root = await mkdtemp(join(tmpdir(), "home-"));
  onTestFinished(() => rm(root, { recursive: true }));
  await mkdir(join(root, "tmp"));
  const env = {
    HOME: root,
    XDG_CONFIG_HOME: join(root, "config"),
    XDG_RUNTIME_DIR: root,
    TMPDIR: join(root, "tmp"),
    PULSE_SERVER: `unix:${root}/none`,
  };
  // libpulse makes itself a cookie and a folder.
  const files = async (): Promise<string[]> =>
    (await readdir(root, { recursive: true })).filter((path) => /roomtone|tmp\//.test(path));
  return { env, files };
}

describe("the command line", () => {
  let server: SoundServer;
  let app: Roomtone;

  beforeAll(async () => {
    ({ server } = await startHouse("pulseaudio", "7.1"));
    app = await startRoomtone(server.env);
    await app.run("group", "create", "Both", "Front", "Rear");
  });
  afterAll(async () => {
    await app.stop();
    await server.stop();
  });

  it("names a room by its name in any case, its id or its sink", async () => {
    const { id } = (await app.room("Side"))!;
    await app.run("volume", "side", "50");
    await app.run("volume", id, "-5");
    await app.run("mute", "pair4", "toggle");
    expect(await app.run("status")).toMatch(/^Side +45 muted +Idle/m);
    await app.run("volume", "Side", "+90");
    await app.run("mute", "Side", "off");
    const { rooms } = JSON.parse(await app.run("status", "--json"));
    expect(rooms[3]).toMatchObject({ id, sink: "pair4", volume: 100, muted: false });
  });

  it.each([
    [["volume", "Attic", "5"], 'There is no room or group named "Attic"'],
    [["volume", "Front", "101"], "Volume must be a whole number from 0 to 100"],
    [["volume", "Front", "loud"], 'Volume must be a whole number, not "loud"'],
    [["mute", "Front", "maybe"], 'Say on or off or toggle, not "maybe"'],
    [["volume", "Frnot", "5"], 'There is no room or group named "Frnot". Did you mean "Front"?'],
    [["delay", "Front", "0.5ms"], 'Delay must be a whole number, not "0.5ms"'],
    [["delay", "Front", "20%"], 'Delay must be a whole number, not "20%"'],
    [["server", "yes"], '"yes" is not a server address: use host or host:port, or none'],
    [["group", "crate"], "Unknown command 'crate'. Did you mean create?"],
    [["play-here"], 'There is no command "play-here". Did you mean "room play-here"?'],
    [["xylophone"], 'There is no command "xylophone". See "roomtone --help"'],
    [["delay", "Front", "-1"], "Delay in milliseconds must be a whole number from 0 to 5000"],
    [["room", "rename", "Front", "rear"], 'The name "Rear" is already taken'],
    [["group", "create", " ", "Front"], "A name cannot be empty"],
    [["group", "create", "both", "Front"], 'The name "Both" is already taken'],
    [["group", "create", "New", "Front", "Attic"], 'There is no room named "Attic"'],
    [["group", "remove", "Both", "Front", "Side"], "Side is not in Both"],
    [["delay", "Front"], "Missing required argument 'ms'"],
    [["stats"], 'There is no command "stats". Did you mean "status"?'],
    [["--port", "70000"], "The port must be a whole number from 0 to 65535"],
    [["--headless"], 'Roomtone is already running. Stop it with "roomtone quit"'],
  ])("refuses %j in one line, and changes nothing", async (args, line) => {
    const before = await app.status();
    expect(await app.attempt(...args)).toEqual({ code: 1, stdout: "", stderr: `${line}\n` });
    expect(await app.status()).toEqual(before);
  });

  it("takes values and names as people type them, and says when it has clamped one", async () => {
    await app.run("room", "rename", "Centre", "Guest’s Café");
    onTestFinished(async () => {
      await app.run("room", "rename", "pair3", "Centre");
    });
    for (const words of [
      ["Volume", "guest's cafe", "50 %"],
      ["volume", "pair3", "−5%"],
      ["delay", "pair3", "0,12", "s"],
      ["ROOM", "Keep-Awake", "pair3", "10min"],
      ["room", "device-ceiling", "pair3", "None"],
      ["mute", "pair3", "YES"],
      ["server", "None"],
    ]) {
      await app.run(...words);
    }
    const settings = { keepAwakeSeconds: 600, deviceCeiling: null };
    expect(await app.room("pair3")).toMatchObject({ delayMs: 120, settings });
    expect(await app.run("volume", "pair3")).toBe("45 muted");
    expect((await app.status()).network.serverUrl).toBeNull();
    await app.run("room", "max-volume", "pair3", "60%");
    expect(await app.attempt("volume", "pair3", "90")).toEqual({
      code: 0,
      stdout: "",
      stderr: "Guest’s Café is at 60, its maximum\n",
    });
  });

  it("sets devices and the layout", async () => {
    await app.run("device", "volume", "Rear", "40%");
    await app.run("device", "balance", "Rear", "-50");
    await app.run("device", "default", "Rear");
    await app.run("layout", "pin", "Rear");
    expect(await server.pactl("get-sink-volume", "pair2")).toMatch(/ 40%.* 20%/);
    expect(await app.run("device", "list")).toContain("Rear (pair2): 40%, default");
    expect((await app.status()).mixer.layout.pinned).toEqual([(await app.room("Rear"))!.id]);
  });

  it("completes commands, names and choices in bash", async () => {
    await app.run("room", "rename", "pair1", "Front $(room)");
    onTestFinished(async () => {
      await app.run("room", "rename", "pair1", "Front");
    });
    const script = `roomtone() { "${process.execPath}" "${BIN}" "$@"; }; eval "$(roomtone completion bash)"
      COMP_WORDS=(roomtone "$@"); COMP_CWORD=$#; _roomtone; printf '%s;' "\${COMPREPLY[@]}"`;
    const complete = (...words: string[]) => server.run("bash", "-c", script, "bash", ...words);
    expect(await complete("group", "re")).toBe("remove;rename;restore;");
    expect(await complete("volume", "fr")).toBe("Front\\ \\$\\(room\\);");
    expect(await complete("mute", "Rear", "o")).toBe("on;off;");
    expect(await complete("split", "card", "--k")).toBe("--keep;");
  });

  it("answers each line on the control socket, whatever it holds", async () => {
    const socket = connect(controlSocketPath(server.env));
    socket.end('nonsense\n[]\n{"type":"volume/set"}\n{"type":"mute/toggle","target":"Centre"}');
    const text = Buffer.concat(await socket.toArray()).toString();
    expect(text.trim().split("\n")).toEqual([
      '{"ok":false,"error":"The request is not valid JSON"}',
      expect.stringContaining('"ok":false'),
      expect.stringContaining("target"),
      '{"ok":true}',
    ]);
  });

  it("has a version and a help that need no running app", async () => {
    const cli = cliFor((await emptyHome()).env);
    expect(await cli.run("--version")).toBe(version);
    expect(await cli.run("--help")).toMatch(/Every day:\n +status[^]*\nExamples:\n/);
    expect(await cli.attempt("status")).toMatchObject({ stderr: "Roomtone is not running\n" });
  });

  it("refuses a port that is in use, and stores nothing", async () => {
    const home = await emptyHome();
    const holder = createServer().listen(0);
    await once(holder, "listening");
    const { port } = holder.address() as AddressInfo;
    const outcome = await cliFor(home.env).attempt("--no-mdns", `--port=${port}`);
    holder.close();
    expect(outcome).toMatchObject({ code: 1, stderr: `Port ${port} is already in use\n` });
    expect(await home.files()).toEqual([]);
  });

  it("starts again after it was killed, and says when there is no sound server", async () => {
    const { env } = await emptyHome();
    await (await startRoomtone(env)).stop("SIGKILL");
    const again = await startRoomtone(env);
    await again.run("quit");
    expect(await again.exited).toBe(0);
    expect(again.output()).toContain("No PulseAudio or PipeWire server was found");
  });

  it("falls back to a demo that plays in four rooms, and leaves nothing behind", async () => {
    const home = await emptyHome();
    const demo = await startRoomtone(home.env, { args: ["--demo-fallback"] });
    try {
      const { rooms, groups } = await demo.status();
      expect([rooms.length, groups.length]).toEqual([4, 2]);
      const [folder] = await readdir(home.env.TMPDIR!);
      const env = {
        ...home.env,
        PULSE_SERVER: `unix:${home.env.TMPDIR}/${folder}/run/pulse/native`,
      };
      const recording = await startRecording({ env, pactl: pactlFor(env) }, "demo_card");
      await recording.until((window) => !window.some(isSilent)).finally(recording.stop);
      expect(demo.output()).toContain("Running the demo instead");
    } finally {
      await demo.stop("SIGINT");
    }
    expect(await home.files()).toEqual([]);
  });
});
