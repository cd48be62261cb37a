// With no sound server, through PortAudio.

import { afterAll, beforeAll, expect, it } from "vitest";
import { Lab } from "./lab";

let lab: Lab;
const findings = async () => (await lab.client.send({ type: "doctor/read" })).findings;

beforeAll(async () => {
  lab = await Lab.start("none");
});
afterAll(() => lab?.stop());

it("plays on a card that is plugged in", async () => {
  await lab.machine.plug("dac1", 1);
  await expect.poll(() => lab.room("QEMU USB Audio")).toMatchObject({ present: true });
  const peaks = lab.listen("hda", "dac1");
  await lab.client.send({ type: "room/clicks", rooms: ["QEMU USB Audio"] });
  await expect.poll(() => Object.keys(peaks())).toEqual(["dac1:0", "dac1:1"]);
  await lab.client.send({ type: "room/clicks", rooms: [] });
});

it("says that another program has a card, and does not speak of a sound server", async () => {
  await lab.asUser(
    "systemd-run --user --unit=hog -p Restart=always -p StartLimitBurst=0 -p RestartSec=1 aplay -D hw:Audio -f dat /dev/zero",
  );
  await expect
    .poll(() =>
      lab.asRoot(
        "grep -l aplay /proc/$(awk '/owner_pid/ { print $3 }' /proc/asound/Audio/pcm0p/sub0/status)/comm",
      ),
    )
    .toBeTruthy();
  await lab.client.send({ type: "room/clicks", rooms: ["QEMU USB Audio"] });
  const stalled = async () => (await findings()).find(({ code }) => code === "output-stalled");
  await expect
    .poll(stalled)
    .toMatchObject({ advice: expect.stringContaining("Close any program"), fix: null });
  await lab.asUser("systemctl --user stop hog");
  await expect.poll(stalled).toBeUndefined();
});

it("tells a user outside the group audio to join it", async () => {
  await lab.asRoot("useradd --create-home visitor");
  const said = await lab.asRoot(
    "runuser -u visitor -- env -u XDG_RUNTIME_DIR roomtone doctor --port 0 || true",
  );
  expect(said).toContain('Add the user to the group "audio"');
  expect(said).not.toContain("Plug in a sound card");
});
