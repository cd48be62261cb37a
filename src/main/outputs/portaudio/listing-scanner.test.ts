import { expect, it } from "vitest";
import { candidateFiles } from "../../../native/portaudio/files";
import { channelNames } from "./device";
import { scanOf } from "./listing-scanner";

const listed = (...names: string[]) =>
  names.map((name, index) => ({ index, name, channelCount: 2, sampleRate: 44_100 }));

it("knows a device by its name, whatever its index", () => {
  const [first] = scanOf("CoreAudio", listed("DAC")).devices;
  expect(scanOf("CoreAudio", listed("New", "DAC")).devices[1]).toEqual(first);
});

it("makes no room of devices that share a name, and says so once", () => {
  const { devices, problems } = scanOf("WASAPI", listed("USB", "DAC", "USB"));
  expect(devices.map(({ name }) => name)).toEqual(["DAC"]);
  expect(problems).toEqual([expect.stringContaining("Several outputs are named USB")]);
});

it("names channels as the driver does, and numbers them where it is silent or unclear", () => {
  expect(channelNames(4, [3, 4, 7, 8])).toEqual([
    "front-left",
    "front-right",
    "front-center",
    "lfe",
  ]);
  expect(channelNames(3, [3, 3, 4])).toEqual(["aux0", "aux1", "aux2"]);
  expect(channelNames(1)).toEqual(["mono"]);
});

it("looks for the library beside the program first, and never in the working folder", () => {
  const onMac = candidateFiles("CoreAudio", {}, "/A/Roomtone.app/Contents/MacOS/Roomtone");
  expect(onMac[0]).toBe("/A/Roomtone.app/Contents/Frameworks/libportaudio.2.dylib");
  const onWindows = candidateFiles("WASAPI", { PATH: ".;;D:\\bin" }, "C:\\R\\Roomtone.exe");
  expect(onWindows.filter((file) => file.endsWith("\\portaudio.dll"))).toEqual([
    "C:\\R\\portaudio.dll",
    "D:\\bin\\portaudio.dll",
  ]);
  expect(onWindows.every((file) => /^[CD]:/.test(file))).toBe(true);
});
