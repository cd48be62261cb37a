// What switches an amplifier, as people write it: "lcus:/dev/ttyUSB0:1".

export type SwitchSpec =
  /** Relays count from 1. A HID board's `device` is empty for the only one that there is. */
  | { kind: "lcus" | "modbus" | "hid"; device: string; relay: number }
  | { kind: "gpio"; device: string; line: number; isActiveLow: boolean }
  | { kind: "mqtt"; topic: string; on: string; off: string }
  | { kind: "command"; program: string; args: string[] };

export const SWITCH_FORMS = {
  lcus: "lcus:/dev/ttyUSB0:1",
  modbus: "modbus:/dev/ttyUSB0:1",
  hid: "hid:/dev/hidraw0:1",
  gpio: "gpio:gpiochip0:17:low",
  mqtt: "mqtt:cmnd/plug/POWER",
  command: "command:/usr/local/bin/amplifier",
};

type Kind = keyof typeof SWITCH_FORMS;

/** All topics that Roomtone itself serves begin with this. */
export const TOPIC_ROOT = "roomtone";

const MAX_CHARACTERS = 1000;
const MAX_RELAY = { lcus: 64, modbus: 64, hid: 8 };

function inDev(name: string): string {
  return name === "" || name.startsWith("/") ? name : `/dev/${name.replace(/^dev\//, "")}`;
}

/** A string is the refusal, and null one that the example says best. */
type Parsed = SwitchSpec | string | null;

function relayOn(kind: keyof typeof MAX_RELAY, text: string): Parsed {
  // A device's path can have colons of its own.
  const [, name = "", digits] = /^(?:(.*?)\s*:\s*)?(\d+)$/.exec(text) ?? [];
  if (digits === undefined || (name === "" && kind !== "hid")) return null;
  const relay = Number(digits);
  if (relay < 1 || relay > MAX_RELAY[kind]) return `Relays count from 1 to ${MAX_RELAY[kind]}`;
  return { kind, device: inDev(name), relay };
}

function lineOn(text: string): Parsed {
  const form = /^(.+?)\s*:\s*(?:gpio)?(\d{1,5})(?:\s*:\s*(?:active[-_ ]?)?(low|high))?$/i;
  const [, chip, line, level] = form.exec(text) ?? [];
  if (chip === undefined) return null;
  return {
    kind: "gpio",
    device: inDev(/^\d+$/.test(chip) ? `gpiochip${chip}` : chip),
    line: Number(line),
    isActiveLow: level?.toLowerCase() === "low",
  };
}

function plugAt(text: string): Parsed {
  const parts = text.split("|").map((part) => part.trim());
  const [topic, on = "ON", off = "OFF"] = parts;
  if (!topic || ![1, 3].includes(parts.length) || on === off)
    return "A smart plug is written mqtt:TOPIC, or with its two payloads mqtt:TOPIC|ON|OFF";
  if (/[+#]|^\$/.test(topic)) return "A plug's topic cannot have + or #, or begin with $";
  if (topic.startsWith(`${TOPIC_ROOT}/`))
    return `The topics under ${TOPIC_ROOT}/ are Roomtone's own`;
  return { kind: "mqtt", topic, on, off };
}

/** Quotes keep a word together, and mean nothing else. */
function programIn(text: string): Parsed {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(text.replace(quoted, ""))) return "The command has a quote that is not closed";
  const words = text.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  if (words.some((word) => /^(?:[|&;<>]+|\d>.*)$/.test(word)))
    return "The command runs with no shell. Put pipes and redirections in a script";
  const [program, ...args] = words.map((word) => word.replace(quoted, "$1$2"));
  if (!program) return null;
  if (/^[^/~].*\//.test(program))
    return "The program must be given by its full path, or by its name alone";
  return { kind: "command", program, args };
}

const PARSERS: Record<Kind, (text: string) => Parsed> = {
  lcus: (text) => relayOn("lcus", text),
  modbus: (text) => relayOn("modbus", text),
  hid: (text) => relayOn("hid", text),
  gpio: lineOn,
  mqtt: plugAt,
  command: programIn,
};

/** A string is the refusal. */
export function parseSwitch(typed: string): SwitchSpec | string {
  const text = typed.trim();
  if (text.length > MAX_CHARACTERS || /\p{Cc}/u.test(text))
    return `A switch is one line of at most ${MAX_CHARACTERS} characters`;
  const [, word = "", rest = ""] = /^(\w+)\s*:\s*(.*)$/.exec(text) ?? [];
  const kinds = Object.keys(PARSERS) as Kind[];
  const kind = kinds.find((one) => one === word.toLowerCase());
  if (!kind) return `A switch begins with one of ${kinds.map((one) => `${one}:`).join(" ")}`;
  return PARSERS[kind](rest) ?? `That kind of switch is written like ${SWITCH_FORMS[kind]}`;
}
