// From what the user has typed to a switch.

import { realpathSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { parseSwitch, type SwitchSpec } from "../../../shared/switches";
import { orElse, UserError } from "../../base/errors";
import { Devices, type Device, type DeviceClass } from "./devices";
import { gpioLine } from "./gpio";
import { hidRelay, relayCountOf, requireRelay } from "./hid";
import { userProgram } from "./program";
import { serialRelay } from "./serial";
import type { Switch, SwitchChoice, SwitchContext } from "./switch";

const CLASSES = { lcus: "tty", modbus: "tty", hid: "hidraw", gpio: "gpio" } satisfies Record<
  string,
  DeviceClass
>;

function specOf(text: string): SwitchSpec {
  const parsed = parseSwitch(text);
  if (typeof parsed === "string") throw new UserError(parsed);
  return parsed;
}

function onlyHidBoard(): string {
  const [board, ...others] = new Devices("hidraw").all.filter(
    (path) => relayCountOf(path) !== null,
  );
  if (board === undefined) throw new UserError("No USB relay board is plugged in");
  if (others.length === 0) return board;
  throw new UserError(
    `Say which relay board, as in hid:${board}:1. The others are ${others.join(", ")}`,
  );
}

/** A board must be there, so that it can be known again. Nothing is opened. */
export function choose(text: string): SwitchChoice {
  const spec = specOf(text);
  if (!("device" in spec)) return { text, usbPlace: null };
  if (spec.kind === "hid" && spec.device === "")
    return choose(`hid:${onlyHidBoard()}:${spec.relay}`);
  const devices = new Devices(CLASSES[spec.kind]);
  const { path } = devices.find(spec.device, null);
  if (spec.kind === "hid") requireRelay(path, spec.relay);
  if (spec.kind === "gpio" && !devices.folderOf(path))
    throw new UserError(`${path} is not a GPIO chip`);
  return { text, usbPlace: devices.usbPlaceOf(path) };
}

/** One program may well switch several, by the name that it is given. */
export function isSameSwitch(one: SwitchChoice, other: SwitchChoice): boolean {
  const identityOf = ({ text, usbPlace }: SwitchChoice): unknown => {
    const spec = specOf(text);
    if (!("device" in spec)) return spec.kind === "mqtt" ? spec : Symbol();
    const board = usbPlace ?? orElse(() => realpathSync(spec.device), spec.device);
    return [board, spec.kind === "gpio" ? spec.line : spec.relay];
  };
  return isDeepStrictEqual(identityOf(one), identityOf(other));
}

function smartPlug(
  { topic, on, off }: Extract<SwitchSpec, { kind: "mqtt" }>,
  context: SwitchContext,
): Switch {
  return {
    find: () => String(context.broker().session),
    set: (isOn) => context.broker().send(topic, isOn ? on : off),
  };
}

export function switchOf({ text, usbPlace }: SwitchChoice, context: SwitchContext): Switch {
  const spec = specOf(text);
  if (spec.kind === "command") return userProgram(spec, context);
  if (spec.kind === "mqtt") return smartPlug(spec, context);
  const find = (): Device =>
    new Devices(CLASSES[spec.kind]).find(spec.device || onlyHidBoard(), usbPlace);
  if (spec.kind === "gpio") return gpioLine(spec, find, context);
  return spec.kind === "hid"
    ? hidRelay(spec.relay, find, context)
    : serialRelay(spec.kind, spec.relay, find);
}
