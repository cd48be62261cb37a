import { expect, it } from "vitest";
import { displaces, judge, type Verdict } from "./admission";
import type { PskCategory } from "../../../sendspin/crypto/psk";

const words = (text: string) => text.split(" ").filter(Boolean);

it.each<[PskCategory, boolean, string, string, string | null, Verdict]>([
  ["lt", false, "playback", "player@v1", null, "admissible"],
  ["lt", true, "pairing", "", "pairing_psk", "unauthorized"],
  ["pr", true, "playback pairing", "player@v1", "pairing_psk", "admissible"],
  ["pr", false, "pairing", "", "pairing_psk", "admissible"],
  ["pr", true, "pairing", "", "static_pairing_code", "method_not_supported"],
  ["sn", true, "pairing", "", "pairing_psk", "method_not_supported"],
  ["sn", true, "pairing", "", "dynamic_pairing_code", "admissible"],
  ["pr", true, "pairing", "", "dynamic_pairing_code", "method_not_supported"],
  ["sn", true, "pairing", "", null, "method_not_supported"],
  ["sn", true, "", "player@v1", null, "admissible"],
  ["sn", false, "", "", null, "admissible"],
  ["sn", false, "", "player@v1", null, "pairing_required"],
  ["sn", false, "playback", "player@v1", null, "pairing_required"],
  ["sn", false, "playback pairing", "", "pairing_psk", "unauthorized"],
  ["sn", true, "management", "", null, "unauthorized"],
  ["sn", true, "playback playback", "", null, "unauthorized"],
])(
  "under key %s with unpaired access %s, finds [%s] with roles [%s] and method %s %s",
  (psk, access, activities, roles, pairingMethod, verdict) => {
    const activation = { activities: words(activities), roles: words(roles), pairingMethod };
    expect(judge(activation, psk, access)).toBe(verdict);
  },
);

it.each<[string, string, string | null, boolean]>([
  ["playback", "playback", "old", true],
  ["playback", "pairing", null, true],
  ["pairing", "pairing", null, true],
  ["pairing", "", null, true],
  ["pairing", "playback", null, false],
  ["", "playback", "new", false],
  ["", "", null, false],
  ["", "", "old", false],
  ["", "", "new", true],
])("lets [%s] displace [%s], last played by %s: %s", (incoming, holder, last, wins) => {
  expect(
    displaces(
      { serverId: "new", activities: words(incoming), isPairing: false },
      { serverId: "old", activities: words(holder), isPairing: false },
      last,
    ),
  ).toBe(wins);
});

it("lets nothing displace a pairing attempt", () => {
  const holder = { serverId: "old", activities: ["pairing"], isPairing: true };
  const incoming = { serverId: "new", activities: ["playback"], isPairing: false };
  expect(displaces(incoming, holder, "new")).toBe(false);
});

it("lets a server replace its own connection", () => {
  const holder = { serverId: "same", activities: ["playback"], isPairing: false };
  expect(displaces({ ...holder, activities: [] }, holder, null)).toBe(true);
});
