// Debian's kernel has no simulated GPIO chip, so this one is a fake, after <linux/gpio.h>.

import { fstatSync, openSync } from "node:fs";
import { expect, it } from "vitest";
import { gpioLine } from "./gpio";
import type { SwitchContext } from "./switch";

function start(isActiveLow: boolean) {
  const chip = { instance: "first", levels: [] as number[], descriptors: [] as number[] };
  let isInverted = false;
  const ioctl: SwitchContext["ioctl"] = async (descriptor, request, argument) => {
    expect([request >>> 30, (request >>> 16) & 0x3fff, (request >> 8) & 0xff]).toEqual([
      3,
      argument.length,
      0xb4,
    ]);
    const words = new Uint32Array(new Uint8Array(argument).buffer);
    if ((request & 0xff) === 0x0f) {
      expect([descriptor, words[2]]).toEqual([chip.descriptors.at(-1), 1]);
      chip.levels.push(words[0]! ^ Number(isInverted));
      return argument;
    }
    // The line, the output flag, one attribute, its id, its mask, and one line.
    expect([words[0], words[72]! & 8, words[74], words[80], words[84], words[140]]).toEqual([
      17, 8, 1, 2, 1, 1,
    ]);
    isInverted = (words[72]! & 2) !== 0;
    chip.levels.push(words[82]! ^ Number(isInverted));
    chip.descriptors.push(openSync("/dev/null", "r"));
    argument.writeInt32LE(chip.descriptors.at(-1)!, 4 * 147);
    return argument;
  };
  const find = () => ({ path: "/dev/null", instance: chip.instance });
  return { chip, line: gpioLine({ line: 17, isActiveLow }, find, { ioctl } as SwitchContext) };
}

it.each([
  [false, [0, 1, 1]],
  [true, [1, 0, 0]],
])(
  "with active low %s, holds its line, and asks anew after a replug",
  async (isActiveLow, levels) => {
    const { chip, line } = start(isActiveLow);
    await line.set(false);
    await line.set(true);
    chip.instance = "second";
    await line.set(true);
    expect([chip.levels, chip.descriptors.length]).toEqual([levels, 2]);
    await line.close?.();
    expect(() => fstatSync(chip.descriptors[1]!)).toThrow("EBADF");
  },
);
