import { spawn } from "node:child_process";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { STATE_CHANNEL } from "../../src/shared/ipc";
import { sine, SOUND_SERVERS, startSoundServer, type SoundServer } from "../support/sound-server";
import { execute, expect, grab, slider, test as onPulseAudio } from "./fixtures";
import { hear, meterLength, meterStreams, percents, SILENCE } from "./listening";
import { expectSoundLooks } from "./looks";

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><path d="M0 0h8v8z"/></svg>`;

const onPipeWire = onPulseAudio.extend<object, { sound: SoundServer }>({
  sound: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it.
    async ({}, provide) => {
      const sound = await startSoundServer("pipewire");
      await provide(sound);
      await sound.stop();
    },
    { scope: "worker" },
  ],
});

function row(page: Page, section: string, name: string) {
  return page.getByRole("region", { name: section }).getByRole("listitem", { name, exact: true });
}

async function choose(page: Page, select: string, option: string) {
  await page.getByRole("button", { name: select }).click();
  await page.getByRole("option", { name: option }).click();
}

for (const kind of SOUND_SERVERS) {
  const test = kind === "pipewire" ? onPipeWire : onPulseAudio;

  test(`on ${kind}, an app is metered, turned down, muted and moved to a group`, async ({
    page,
    plugIn,
    sound,
  }) => {
    const den = await plugIn("Den");
    const porch = await plugIn("Porch");
    await execute(page, { type: "group/create", name: "Outside", rooms: ["Porch"] });
    await execute(page, { type: "volume/set", target: "Outside", volume: 100 });
    await page.getByRole("tab", { name: "Apps" }).click();
    const playback = sound.paplay(den.name, sine({ seconds: 60, peakDb: -6 }));
    try {
      const app = page.getByRole("region", { name: "Apps" }).getByRole("listitem");
      await expect.poll(() => meterLength(app)).toBeCloseTo(0.9, 1);

      await choose(page, "Where", "Outside");
      await hear(sound, porch.name, [-6.5, -5.5]);
      await hear(sound, den.name, SILENCE);

      await app.getByRole("slider").press("ArrowLeft");
      await expect.poll(() => percents(sound, "list", "sink-inputs")).toContain(99);
      await app.getByRole("button", { name: "Mute" }).click();
      await hear(sound, porch.name, SILENCE);

      // The sound server remembers both for the next player.
      await expect(app.getByRole("button", { name: "Mute", pressed: true })).toBeVisible();
      await app.getByRole("button", { name: "Mute" }).click();
      await app.getByRole("slider").press("ArrowRight");
      await hear(sound, porch.name, [-6.1, -5.9]);
    } finally {
      await playback.stop();
    }
    await expect(page.getByText("No app is playing")).toBeVisible();
  });

  test(`on ${kind}, an app has its icon, and always plays where it was told to`, async ({
    page,
    plugIn,
    sound,
  }) => {
    const den = await plugIn("Den");
    const porch = await plugIn("Porch");
    const icons = join(sound.env.XDG_DATA_HOME ?? "", "pixmaps");
    await mkdir(icons, { recursive: true });
    await writeFile(join(icons, "radio.svg"), ICON);
    const startRadio = () =>
      spawn(
        "paplay",
        [
          ...["--raw", "--client-name=Radio", "--stream-name=<b>News</b>", `--device=${den.name}`],
          ...["--property=application.icon_name=radio", "--latency-msec=100", "/dev/zero"],
        ],
        { env: { ...process.env, ...sound.playerEnv } },
      );
    const sinkOfRadio = async () => {
      const index = (await sound.pactl("list", "short", "sink-inputs")).split("\t")[1];
      const sinks = (await sound.pactl("list", "short", "sinks")).split("\n");
      return sinks.map((line) => line.split("\t")).find(([first]) => first === index)?.[1];
    };

    await page.getByRole("tab", { name: "Apps" }).click();
    let radio = startRadio();
    try {
      const app = row(page, "Apps", "Radio");
      await expect(app).toContainText("<b>News</b>");
      await expect(app.locator("img")).toHaveJSProperty("naturalWidth", 8);
      await app.getByText("Always play here").click();
      await expect(app.getByRole("switch")).toBeChecked();
      await choose(page, "Den Where Radio plays", "Porch");
      await expect(row(page, "Remembered", "Radio")).toContainText("Always plays in Porch");

      radio.kill("SIGKILL");
      await expect(app).toBeHidden();
      radio = startRadio();
      await expect.poll(sinkOfRadio).toBe(porch.name);

      await page.getByRole("button", { name: "Forget where Radio plays" }).click();
      await expect(app.getByRole("switch")).not.toBeChecked();
    } finally {
      radio.kill("SIGKILL");
    }
  });

  test(`on ${kind}, an output's sliders reach the server, and pactl does not fight them`, async ({
    page,
    plugIn,
    sound,
  }) => {
    await sound.pactl("set-default-sink", (await plugIn("Porch")).name);
    const { name: sink } = await plugIn("Den");
    // PipeWire 1.4 shows no change to a null sink that has never run.
    await sound.paplay(sink, sine({ seconds: 0.1 })).done;
    const volumes = () => percents(sound, "get-sink-volume", sink);
    await page.getByRole("tab", { name: "Devices" }).click();
    const den = row(page, "Outputs", "Den");

    // `grab` counts in hundredths of the track, and this one runs to 150.
    await sound.pactl("set-sink-volume", sink, "0%");
    await expect(slider(page, "Den")).toHaveValue("0");
    const dragTo = await grab(slider(page, "Den"));
    await dragTo(40);
    await expect.poll(volumes).toEqual([60, 60]);
    await sound.pactl("set-sink-volume", sink, "80%");
    await sound.pactl("set-sink-mute", sink, "1");
    await expect(den.getByRole("button", { name: "Mute", pressed: true })).toBeVisible();
    await expect(slider(page, "Den")).toHaveValue("60");
    await page.mouse.up();
    await expect(slider(page, "Den")).toHaveValue("80");

    await den.getByRole("button", { name: "Channels and port" }).click();
    await den.getByRole("slider", { name: "Balance" }).press("Home");
    await expect.poll(volumes).toEqual([80, 0]);
    await expect(den.getByRole("slider", { name: "Front right" })).toHaveValue("0");
    await den.getByRole("slider", { name: "Front right" }).press("PageUp");
    await expect.poll(volumes).toEqual([80, 15]);

    await den.getByRole("button", { name: "Mute" }).click();
    await expect.poll(() => sound.pactl("get-sink-mute", sink)).toBe("Mute: no");
    await den.getByRole("button", { name: "Make default" }).click();
    await expect(den.getByText("Default", { exact: true })).toBeVisible();
    expect(await sound.pactl("get-default-sink")).toBe(sink);
  });

  test(`on ${kind}, a microphone is set, and is opened only on request`, async ({
    page,
    plugIn,
    sound,
  }) => {
    const wire = await plugIn("Wire");
    const module = await sound.pactl(
      ...["load-module", "module-remap-source", "source_name=mic", `master=${wire.name}.monitor`],
      "source_properties=device.description=Microphone",
    );
    const playback = sound.paplay(wire.name, sine({ seconds: 60, peakDb: -6 }));
    try {
      await page.getByRole("tab", { name: "Devices" }).click();
      const mic = row(page, "Inputs", "Microphone");
      await expect.poll(() => meterLength(row(page, "Outputs", "Wire"))).toBeCloseTo(0.9, 1);
      expect(await meterStreams(sound)).toBe(1);
      await mic.getByRole("button", { name: "Show level" }).click();
      await expect.poll(() => meterLength(mic)).toBeCloseTo(0.9, 1);
      expect(await meterStreams(sound)).toBe(2);

      await slider(page, "Microphone").hover({ force: true });
      await page.mouse.wheel(0, 120);
      await expect.poll(() => percents(sound, "get-source-volume", "mic")).toEqual([98, 98]);
    } finally {
      await playback.stop();
      await sound.pactl("unload-module", module);
    }
  });
}

// A null sink has neither ports nor a card. So the page is told of some, and the core's refusal
// shows what it was asked for.
onPulseAudio("a port and a profile are asked of the core", async ({ app, page, plugIn }) => {
  await plugIn("Den");
  await page.getByRole("tab", { name: "Devices" }).click();
  await page.getByRole("button", { name: "Channels and port" }).click();
  const state = await app.status();
  const choices = (...names: string[]) =>
    names.map((name, index) => ({ id: name.toLowerCase(), name, available: index === 0 }));
  const ports = choices("Speakers", "Headphones");
  const profiles = choices("Stereo", "Surround");
  state.mixer.outputs = state.mixer.outputs.map((one) => ({ ...one, ports, port: "speakers" }));
  state.mixer.cards = [{ id: "usb", name: "USB card", profiles, profile: "stereo" }];
  const pretend = () =>
    app.electron.evaluate(
      ({ BrowserWindow }, sent) =>
        BrowserWindow.getAllWindows()[0]?.webContents.send(sent.channel, { value: sent.state }),
      { channel: STATE_CHANNEL, state },
    );

  await pretend();
  await expectSoundLooks(app, "ports");
  await pretend();
  await choose(page, "Speakers Port of Den", "Headphones Unplugged");
  await expect(page.getByText('Den has no port named "headphones"')).toBeVisible();
  await pretend();
  await choose(page, "Stereo Profile of USB card", "Surround");
  await expect(page.getByText('no card named "usb"')).toBeVisible();
});
