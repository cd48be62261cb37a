import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { devDependencies } from "../../package.json";
import { alsaOn } from "../support/alsa";
import { ROOMS } from "../support/house";
import { HOME, makeDebianRoot, SOUND_SOCKET, type DebianRoot } from "./debian-root";
import { runMainJob } from "./main-job";
import { released } from "./release";
import { startScreen } from "./screen";
import { sh } from "./shell";

const UNIT = "/usr/lib/systemd/user/roomtone.service";
const INSTALL = ["apt-get", "install", "-qq", "--no-install-recommends"];

let root: DebianRoot;

const read = (path: string): string => readFileSync(join(root.folder, path), "utf8");

async function processesOfSession(pid: number): Promise<{ pid: number; command: string }[]> {
  const lines = (await sh({}, "ps", "-ww", "-o", "pid=,args=", "--sid", String(pid))).split("\n");
  return lines.map((line) => ({ pid: parseInt(line), command: line }));
}

beforeAll(async () => {
  root = await makeDebianRoot(process.env.ROOMTONE_TEST_ROOT);
  const file = `/tmp/${basename(released("deb"))}`;
  copyFileSync(released("deb"), join(root.folder, file));
  await sh(root.admin, "apt-get", "update", "-qq");
  await sh(root.admin, ...INSTALL, file);
});

afterAll(() => root?.remove());

it("brings every library that it links to, and needs no Node", async () => {
  const binaries = await sh(
    root.admin,
    "find",
    "/opt/roomtone",
    "-name",
    "*.node",
    "-o",
    "-name",
    "roomtone-desktop",
  );
  expect(binaries.split("\n")).toHaveLength(2);
  expect(await sh(root.user(), "ldd", ...binaries.split("\n"))).not.toContain("not found");
  await expect(sh(root.user(), "sh", "-c", "command -v node")).rejects.toThrow();
  expect(await sh(root.admin, "dpkg", "--verify", "roomtone")).toBe("");
});

it("has a desktop entry, icons and the licences", async () => {
  const entry = join(root.folder, "usr/share/applications/roomtone.desktop");
  expect(await sh({}, "desktop-file-validate", entry)).toBe("");
  expect(read("usr/share/icons/hicolor/scalable/apps/roomtone.svg")).toContain("<svg");
  expect(read("usr/share/icons/hicolor/256x256/apps/roomtone.png")).toContain("PNG");
  expect(read("usr/share/doc/roomtone/copyright")).toMatch(/Roomtone authors.*libFLAC.*Electron/s);
});

it("says so if, and only if, its Electron is the fallback", async () => {
  const electron = ["ELECTRON_RUN_AS_NODE=1", "/opt/roomtone/roomtone-desktop"];
  const version = await sh(root.user(), "env", ...electron, "-p", "process.versions.electron");
  const isFallback = version !== devDependencies.electron;
  const status = await sh(root.admin, "dpkg", "--status", "roomtone");
  expect(status.includes(`fallback Electron ${version}`)).toBe(isFallback);
});

it("runs no code that NODE_OPTIONS names", async () => {
  const options = "NODE_OPTIONS=--require=/missing.js";
  expect(await sh(root.user(), "env", options, "roomtone", "--version")).toMatch(/^\d+\.\d+\.\d+$/);
});

it("plays headless for a user who is not root, by the command of its systemd unit", async () => {
  const [command, ...flags] = /^ExecStart=(.*)/m.exec(read(UNIT))![1]!.split(" ");
  await runMainJob({
    command,
    flags,
    shellFor: ({ address }) => root.user({ soundServer: address }),
  });
});

it.for([
  ["user namespaces", false],
  ["the setuid helper", true],
] as const)("plays with a window, sandboxed by %s", async ([sandbox, noUserNamespaces]) => {
  const screen = await startScreen();
  await runMainJob({
    shellFor: ({ address }) =>
      root.user({ soundServer: address, display: screen.display, noUserNamespaces }),
    async meanwhile(pid) {
      await screen.expectWindow(`deb with ${sandbox}`);
      const processes = await processesOfSession(pid);
      const named = (text: string) => processes.filter(({ command }) => command.includes(text));
      expect(named("chrome-sandbox ")).toHaveLength(noUserNamespaces ? 1 : 0);
      expect(named("--no-zygote-sandbox")).toEqual([]);
      const [renderer] = named("--type=renderer");
      expect(readFileSync(`/proc/${renderer?.pid}/status`, "utf8")).toMatch(/^Seccomp:\s+2$/m);
    },
  });
});

it("plays through PortAudio, which it recommends", async () => {
  const recommended = await sh(root.admin, "dpkg-query", "-Wf", "${Recommends}", "roomtone");
  await sh(root.admin, ...INSTALL, ...recommended.split(", "), "libasound2-plugins");
  await runMainJob({
    flags: ["--backend=portaudio"],
    throughPortAudio: true,
    shellFor(server) {
      const inside = { address: `unix:${SOUND_SOCKET}`, directory: join(root.folder, "tmp") };
      const devices = ROOMS.map((name, index) => ({ name, sink: `pair${index + 1}` }));
      alsaOn({ ...server, ...inside }, devices);
      const { prefix = [] } = root.user({ soundServer: server.address });
      // Settings of its own, since the sound server's rooms have these names already.
      const variables = ["ALSA_CONFIG_PATH=/tmp/asound.conf", `XDG_CONFIG_HOME=${HOME}/portaudio`];
      return { prefix: [...prefix, "env", ...variables] };
    },
  });
});

it("starts at login by the installed command", async () => {
  await sh(root.user(), "roomtone", "start-at-login", "on");
  expect(read(`${HOME}/.config/autostart/roomtone.desktop`)).toContain(
    "\nExec=/usr/bin/roomtone --tray\n",
  );
});

it("has a unit that systemd accepts, and that is off until the user enables it", async () => {
  await sh(root.admin, ...INSTALL, "systemd");
  const inOneStream = (line: string) => sh(root.user(), "sh", "-c", `${line} 2>&1`);
  expect(await inOneStream(`systemd-analyze --user verify ${UNIT}`)).toBe("");
  const systemctl = "SYSTEMD_OFFLINE=1 systemctl --user";
  await expect(inOneStream(`${systemctl} is-enabled roomtone`)).rejects.toMatchObject({
    stdout: "disabled\n",
  });
  expect(await inOneStream(`${systemctl} enable roomtone`)).toContain("default.target.wants");
});

it("leaves the user's settings and nothing else when it is removed", async () => {
  const settings = () =>
    ["settings", "keys"].map((name) => read(`${HOME}/.config/roomtone/${name}.json`));
  const before = settings();
  expect(before[0]).toContain("Front");
  await sh(root.admin, "apt-get", "purge", "-qq", "roomtone");
  expect(settings()).toEqual(before);
  expect(await sh(root.admin, "find", "/usr", "/etc", "-iname", "*roomtone*")).toBe("");
  expect(existsSync(join(root.folder, "opt/roomtone"))).toBe(false);
});
