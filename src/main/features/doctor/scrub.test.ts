import { expect, it } from "vitest";
import { privateWordsOf, scrub } from "./scrub";

const words = privateWordsOf(
  { HOME: "/home/ann/", USER: "ann", XDG_CONFIG_HOME: "/data/c++" },
  "ws://music.example:8927/sendspin",
);

it.each([
  ["/home/ann/.config/pulse/daemon.conf, line 3", "~/.config/pulse/daemon.conf, line 3"],
  ["/data/c++/roomtone/keys.json", "$XDG_CONFIG_HOME/roomtone/keys.json"],
  ["Ann's AirPods", "<user>'s AirPods"],
  ["The channel cannot play", "The channel cannot play"],
  ["No server is listening at music.example:8927", "No server is listening at <server>:8927"],
  ["bluez_output.0A_11_22_33_44_5F.1", "bluez_output.XX_XX_XX_XX_XX_5F.1"],
])("reports %s as %s", (cause, expected) => {
  expect(scrub({ findings: [{ cause }] }, words)).toEqual({ findings: [{ cause: expected }] });
});

it("leaves the fields that scripts compare alone, whatever the user is called", () => {
  const finding = { severity: "note", code: "no-server-seen" };
  const unlucky = [...privateWordsOf({ USER: "note" }, null), ["server", "<computer>"]];
  expect(scrub(finding, unlucky as typeof words)).toEqual(finding);
});
