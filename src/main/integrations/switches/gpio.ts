// A GPIO line, through version 2 of Linux's character device. The layouts are those of <linux/gpio.h>.

import { close as closeDescriptor } from "node:fs";
import { open } from "node:fs/promises";
import { promisify } from "node:util";
import { codeOf, UserError } from "../../base/errors";
import { whyUnusable, type Device } from "./devices";
import type { Switch, SwitchContext } from "./switch";

const GET_LINE = 0xc250_b407;
const SET_VALUES = 0xc010_b40f;
const FLAGS = { activeLow: 1 << 1, output: 1 << 3 };
const OUTPUT_VALUES = 2;
/** Offsets in a gpio_v2_line_request. */
const REQUEST = {
  line: 0,
  consumer: 256,
  flags: 288,
  attributeCount: 296,
  attribute: 320,
  values: 328,
  mask: 336,
  lineCount: 560,
  descriptor: 588,
  end: 592,
};

interface Line {
  line: number;
  isActiveLow: boolean;
}

/** It carries the first value, so that the line never has the other one. */
function requestFor({ line, isActiveLow }: Line, isOn: boolean): Buffer {
  const request = Buffer.alloc(REQUEST.end);
  request.writeUInt32LE(line, REQUEST.line);
  request.write("roomtone", REQUEST.consumer);
  request.writeUInt32LE(FLAGS.output | (isActiveLow ? FLAGS.activeLow : 0), REQUEST.flags);
  request.writeUInt32LE(1, REQUEST.attributeCount);
  request.writeUInt32LE(OUTPUT_VALUES, REQUEST.attribute);
  request.writeUInt32LE(Number(isOn), REQUEST.values);
  request.writeUInt32LE(1, REQUEST.mask);
  request.writeUInt32LE(1, REQUEST.lineCount);
  return request;
}

/** A line keeps its level only while it is held, so it stays open. */
export function gpioLine(line: Line, find: () => Device, { ioctl }: SwitchContext): Switch {
  let held: { descriptor: number; instance: string } | null = null;
  const close = async (): Promise<void> => {
    const { descriptor } = held ?? {};
    held = null;
    if (descriptor !== undefined) await promisify(closeDescriptor)(descriptor);
  };
  const drive = async ({ path, instance }: Device, isOn: boolean): Promise<unknown> => {
    if (held?.instance === instance)
      return ioctl(
        held.descriptor,
        SET_VALUES,
        Buffer.from(BigUint64Array.of(BigInt(isOn), 1n).buffer),
      );
    await close();
    const chip = await open(path, "r+");
    const answer = await ioctl(chip.fd, GET_LINE, requestFor(line, isOn)).finally(() =>
      chip.close(),
    );
    return (held = { descriptor: answer.readInt32LE(REQUEST.descriptor), instance });
  };
  return {
    find: () => find().instance,
    async set(isOn) {
      const device = find();
      await drive(device, isOn).catch((error: unknown) => {
        if (codeOf(error) === "EINVAL")
          throw new UserError(`${device.path} has no line ${line.line}`);
        if (codeOf(error) === "EBUSY")
          throw new UserError(`Something else is using line ${line.line} of ${device.path}`);
        throw whyUnusable(error, device.path, "gpio");
      });
    },
    close,
  };
}
