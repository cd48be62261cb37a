import { describe, expect, it } from "vitest";
import { loginUnitsOf, packagesToStart, packagesToTest, type System } from "./packages";

const debian12 = (...installed: string[]): System => ({
  installed: new Set(installed),
  isDebian13OrLater: false,
});
const HEADLESS = { opensWindow: false, hasFont: false, lacksServer: false, usesPortAudio: false };

describe("the packages to start", () => {
  it("are libpulse alone, headless beside a running server", () => {
    expect(packagesToStart(debian12(), HEADLESS)).toEqual(["libpulse0"]);
  });

  it("include PortAudio where it is the way to the cards", () => {
    const situation = { ...HEADLESS, usesPortAudio: true };
    expect(packagesToStart(debian12("libpulse0"), situation)).toEqual(["libportaudio2"]);
  });

  it("complete an installed PipeWire for the demo, and otherwise bring PulseAudio", () => {
    const situation = { ...HEADLESS, lacksServer: true };
    expect(packagesToStart(debian12("libpulse0"), situation)).toEqual(["pulseaudio"]);
    expect(packagesToStart(debian12("libpulse0", "pipewire"), situation)).toEqual([
      "pipewire-pulse",
      "wireplumber",
    ]);
  });

  it("have Debian 13's names there, and a font only where there is none", () => {
    const debian13 = { ...debian12(), isDebian13OrLater: true };
    const window = { ...HEADLESS, opensWindow: true };
    expect(packagesToStart(debian13, window)).toEqual(
      expect.arrayContaining(["libgtk-3-0t64", "libasound2t64", "fonts-dejavu-core"]),
    );
    expect(packagesToStart(debian13, { ...window, hasFont: true }).join()).not.toContain("fonts");
  });
});

describe("the packages to test", () => {
  it("include both servers, but never PulseAudio on a PipeWire desktop", () => {
    expect(packagesToTest(debian12())).toEqual(expect.arrayContaining(["pulseaudio", "pipewire"]));
    expect(packagesToTest(debian12("pipewire", "pipewire-pulse"))).not.toContain("pulseaudio");
  });

  it("keep only the newly installed server from starting at login", () => {
    const system = debian12("pulseaudio", "pipewire");
    expect(loginUnitsOf(system, packagesToTest(system))).toEqual([
      "pipewire-pulse.service",
      "pipewire-pulse.socket",
      "wireplumber.service",
    ]);
  });
});
