// One story in the lab, told once for each sound server. Each test goes on from the one before.

import { afterAll, beforeAll, expect, it } from "vitest";
import { Lab } from "./lab";
import type { SoundCard, UsbCard } from "./machine";

const ALL: SoundCard[] = ["hda", "dac1", "dac2", "surround1", "surround2"];

export function testCardsWith(server: "pipewire" | "pulseaudio"): void {
  let lab: Lab;
  const ids = new Map<string, string>();

  /** Plugs in a card that is new, and names its room. */
  async function plugNew(card: UsbCard, port: number, name: string) {
    const known = (await lab.client.status()).rooms.map(({ id }) => id);
    const fresh = async () =>
      (await lab.client.status()).rooms.find(({ id }) => !known.includes(id));
    await lab.machine.plug(card, port);
    await expect.poll(fresh).toMatchObject({ name: "QEMU USB Audio" });
    await lab.client.send({ type: "room/rename", room: (await fresh())!.id, name });
    await remember(name);
  }

  async function remember(name: string) {
    const { id, clientId } = (await lab.room(name))!;
    ids.set(name, id + clientId);
  }

  async function unplug(card: UsbCard, room: string) {
    await lab.machine.unplug(card);
    await expect.poll(() => lab.room(room)).toMatchObject({ present: false });
  }

  /** The room is the one that it always was, and its clicks leave by these channels and no others. */
  async function expectHeard(name: string, ...channels: string[]) {
    await expect.poll(() => lab.room(name)).toMatchObject({ present: true });
    const { id, clientId } = (await lab.room(name))!;
    expect(id + clientId).toBe(ids.get(name));
    const peaks = lab.listen(...ALL);
    await lab.client.send({ type: "room/clicks", rooms: [name] });
    await expect.poll(() => Object.keys(peaks())).toEqual(expect.arrayContaining(channels));
    await lab.client.send({ type: "room/clicks", rooms: [] });
    await lab.asUser("sleep 0.7");
    expect(Object.keys(peaks())).toEqual(channels);
  }

  const cardOf = async (room: string) => {
    const { outputs } = (await lab.client.status()).mixer;
    const { sink } = (await lab.room(room))!;
    return outputs.find(({ id }) => id === sink)!.card!;
  };
  const defaultSink = () => lab.asUser("pactl get-default-sink");

  beforeAll(async () => {
    lab = await Lab.start(server);
  });
  afterAll(() => lab?.stop());

  it("runs as a service, and names the built-in card's room after its port", async () => {
    await expect.poll(() => lab.room("Line Out")).toBeDefined();
    await remember("Line Out");
    await expectHeard("Line Out", "hda:0", "hda:1");
  });

  it("keeps a moved DAC's room when a twin takes its former port", async () => {
    await plugNew("dac1", 1, "Study");
    await unplug("dac1", "Study");
    await lab.machine.plug("dac1", 3);
    await expectHeard("Study", "dac1:0", "dac1:1");
    await plugNew("dac2", 1, "Porch");
    await expectHeard("Study", "dac1:0", "dac1:1");
    await expectHeard("Porch", "dac2:0", "dac2:1");
  });

  it("asks about one of the twins in a new port, and is silent until it is told", async () => {
    await unplug("dac2", "Porch");
    await lab.machine.plug("dac2", 5);
    const doubtful = async () =>
      (await lab.client.status()).offRooms.find(({ mightBe }) => mightBe.length > 0);
    await expect.poll(doubtful).toMatchObject({ mightBe: [(await lab.room("Porch"))!.id] });
    expect(await lab.room("Porch")).toMatchObject({ present: false });
    await lab.client.send({ type: "room/identify", room: (await doubtful())!.id, is: "Porch" });
    await expectHeard("Porch", "dac2:0", "dac2:1");
  });

  it("keeps a room through other profiles", async () => {
    const card = await cardOf("Study");
    const others = ["output:iec958-stereo", ...(server === "pipewire" ? ["pro-audio"] : [])];
    for (const profile of [...others, "output:analog-stereo"]) {
      await lab.client.send({ type: "mixer/card/profile", card, profile });
      const ending = profile === "pro-audio" ? "pro-output-0" : profile.slice("output:".length);
      await expect.poll(async () => (await lab.room("Study"))?.sink).toContain(ending);
      await expectHeard("Study", "dac1:0", "dac1:1");
    }
    expect((await lab.client.status()).rooms).toHaveLength(3);
  });

  it(
    "plays a card at the volume that it shows, after each of 20 replugs",
    { timeout: 1_200_000 },
    async () => {
      const clickDb = async () => {
        await lab.client.send({ type: "volume/set", target: "Study", volume: 40 });
        const peaks = lab.listen("dac1");
        await lab.client.send({ type: "room/clicks", rooms: ["Study"] });
        await expect.poll(() => peaks()["dac1:0"]).toBeDefined();
        await lab.asUser("sleep 1.1");
        await lab.client.send({ type: "room/clicks", rooms: [] });
        return peaks()["dac1:0"]!;
      };
      const heard = [await clickDb()];
      for (let replug = 0; replug < 20; replug++) {
        await unplug("dac1", "Study");
        await lab.machine.plug("dac1", 3);
        await expect.poll(() => lab.room("Study")).toMatchObject({ present: true });
        heard.push(await clickDb());
      }
      expect(Math.max(...heard), String(heard)).toBeLessThan(-25);
      expect(Math.max(...heard) - Math.min(...heard), String(heard)).toBeLessThan(3);
    },
  );

  it("splits a 7.1 card, whose rooms return after a replug into another port", async () => {
    await plugNew("surround1", 2, "House");
    await lab.client.send({
      type: "pair/profile",
      card: "House",
      profile: "output:analog-surround-71",
    });
    await lab.client.send({ type: "pair/apply", card: "House", keep: true });
    for (const name of ["Rear", "Side"]) await remember(name);
    await expectHeard("Rear", "surround1:4", "surround1:5");
    await unplug("surround1", "Rear");
    await lab.machine.plug("surround1", 6);
    await expectHeard("Rear", "surround1:4", "surround1:5");
    await expectHeard("Side", "surround1:6", "surround1:7");
  });

  it("plays a group in the three rooms of a split 5.1 card, unbroken and on the same sample", async () => {
    await plugNew("surround2", 4, "Cinema");
    const profile = "output:analog-surround-51";
    await lab.client.send({ type: "pair/profile", card: "Cinema", profile });
    const pairs = [
      { name: "Hall", channels: ["front-left", "front-right"] },
      { name: "Loft", channels: ["front-center", "lfe"] },
      { name: "Shed", channels: ["rear-left", "rear-right"] },
    ];
    const rooms = pairs.map(({ name }) => name);
    await lab.client.send({ type: "pair/apply", card: "Cinema", pairs });
    await remember("Shed");
    await expectHeard("Shed", "surround2:4", "surround2:5");

    await lab.client.send({ type: "group/create", name: "Annex", rooms });
    for (const target of rooms) await lab.client.send({ type: "volume/set", target, volume: 50 });
    const { sink } = (await lab.client.status()).groups.find(({ name }) => name === "Annex")!;
    await lab.asUser(`systemd-run --user --unit=annex pacat --device=${sink} /dev/urandom`);
    /** Of the last second on the card: its width, its longest silence, and whether the rooms differ. */
    const lastSecond = () => {
      const { channels, samples } = lab.machine.played("surround2");
      let [silentFrames, longestSilence, differ] = [0, 0, false];
      for (let at = samples.length - 48_000 * channels; at < samples.length; at += channels) {
        silentFrames = samples[at] ? 0 : silentFrames + 1;
        longestSilence = Math.max(longestSilence, silentFrames);
        differ ||= samples[at] !== samples[at + 2] || samples[at] !== samples[at + 4];
      }
      return { channels, hasGap: longestSilence > 8, differ };
    };
    await expect.poll(lastSecond).toEqual({ channels: 6, hasGap: false, differ: false });
    await lab.asUser("systemctl --user stop annex; sleep 1");
    await lab.client.send({ type: "group/delete", group: "Annex" });
    await lab.client.send({ type: "pair/unsplit", card: "Cinema" });
    await unplug("surround2", "Cinema");
  });

  it("gives the default back to an output that was unplugged while a group had it", async () => {
    const { sink } = (await lab.room("Porch"))!;
    await lab.client.send({ type: "mixer/device/default", kind: "output", device: sink });
    await lab.client.send({ type: "group/create", name: "Garden", rooms: ["Rear", "Side"] });
    await lab.client.send({ type: "group/play-here", group: "Garden", enabled: true });
    await unplug("dac2", "Porch");
    await lab.client.send({ type: "group/play-here", group: "Garden", enabled: false });
    expect(await defaultSink()).not.toMatch(/^roomtone_/);
    await lab.machine.plug("dac2", 5);
    await expect.poll(() => lab.room("Porch")).toMatchObject({ present: true });
    await expect.poll(defaultSink).toBe((await lab.room("Porch"))!.sink);
  });

  it("holds a lock while it plays that lets the user suspend, and plays on afterwards", async () => {
    // As for someone at the screen. A lingering user may by default neither lock nor suspend.
    const rule =
      "polkit.addRule(function (action) { if (/login1.(suspend(-multiple-sessions)?|inhibit-block-sleep)$/.test(action.id)) return polkit.Result.YES; });";
    await lab.asRoot(`echo '${rule}' > /etc/polkit-1/rules.d/lab.rules; systemctl restart polkit`);
    await lab.client.send({ type: "group/play-here", group: "Garden", enabled: true });
    await lab.asUser("systemd-run --user --unit=noise pacat /dev/urandom");
    await expect
      .poll(() => lab.asUser("systemd-inhibit --list | grep Roomtone"))
      .toContain("block-weak");
    await lab.asUser("systemctl suspend");
    await expect.poll(() => lab.machine.isAsleep()).toBe(true);
    await lab.machine.wake();
    await lab.asUser("sleep 2");
    const peaks = lab.listen(...ALL);
    await expect
      .poll(() => Object.keys(peaks()))
      .toEqual([4, 5, 6, 7].map((at) => `surround1:${at}`));
    await lab.asUser("systemctl --user stop noise; sleep 1");
  });

  it("has its kept pairs after a reboot without Roomtone, and pins the default to none of them", async () => {
    await lab.asRoot("systemctl --global disable roomtone");
    await lab.reboot();
    await expect.poll(() => lab.asUser("pactl list short sinks | grep -c roomtone_pair")).toBe("4");
    // PipeWire makes the pairs before it finds the cards, and until then has no other sink to name.
    await expect.poll(defaultSink).toMatch(/^alsa_output/);

    await lab.asUser("systemctl --user start roomtone");
    await lab.untilRunning();
    await expectHeard("Rear", "surround1:4", "surround1:5");
    await expectHeard("Study", "dac1:0", "dac1:1");
    await expectHeard("Porch", "dac2:0", "dac2:1");
  });
}
