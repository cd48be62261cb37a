/** "1 room", "4 rooms". */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** "90 seconds", "1 minute", "2 hours". */
export function duration(seconds: number): string {
  if (seconds % 3600 === 0) return count(seconds / 3600, "hour");
  return seconds % 60 === 0 ? count(seconds / 60, "minute") : count(seconds, "second");
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function kiloHertz(sampleRate: number): string {
  return `${sampleRate / 1000} kHz`;
}

const SPELLED: Record<string, string> = {
  ø: "o",
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ł: "l",
  đ: "d",
  ı: "i",
};

/** Text as it is compared with what was typed, so that "guest's cafe" finds "Guest’s Café". */
export function plain(text: string): string {
  return text
    .replace(/[‘’ʼ´`]/g, "'")
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .replace(/[øßæœłđı]/g, (letter) => SPELLED[letter] ?? letter)
    .replace(/[“”„]/g, '"')
    .replace(/\p{Pd}/gu, "-")
    .replace(/\s+/g, " ")
    .trim();
}

export function isYes(text: string): boolean {
  return /^\s*(on|y|yes|true|1|enabled?)\s*$/i.test(text);
}

export function isNo(text: string): boolean {
  return /^\s*(off|n|no|false|0|disabled?)\s*$/i.test(text);
}

/** A word for no value at all, as people and other programs spell it. */
export function isNothing(text: string): boolean {
  return /^\s*(none|null|nil|nothing|undefined|n\/a|-|off|no|false|disabled?)\s*$/i.test(text);
}
