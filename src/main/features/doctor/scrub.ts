// Takes out of a report what would say who or where its sender is.

import { hostname, userInfo } from "node:os";
import type { CallWithoutRoom } from "../../../shared/servers";

/** Each text, and what stands for it. Earlier ones are replaced first. */
export type PrivateWords = [text: string | undefined, standIn: string][];

/** The fields that can hold what a person typed. A user named "note" must not change a severity. */
const FREE_TEXT = /^(summary|cause|advice|label|caution|problem|name|sink|description|master)$/;
const BLUETOOTH_ADDRESS = /(?<![\da-f])(?:[\da-f]{2}[:_]){5}([\da-f]{2})(?![\da-f])/gi;

function account(): { username?: string; homedir?: string } {
  try {
    return userInfo();
  } catch {
    // A container's user may have no entry in /etc/passwd.
    return {};
  }
}

export function privateWordsOf(
  env: NodeJS.ProcessEnv,
  serverUrl: string | null,
  call: CallWithoutRoom | null = null,
): PrivateWords {
  const { username, homedir } = account();
  const server = serverUrl !== null && URL.canParse(serverUrl) ? new URL(serverUrl) : null;
  return [
    [env.HOME, "~"],
    [homedir, "~"],
    [env.XDG_CONFIG_HOME, "$XDG_CONFIG_HOME"],
    [env.XDG_RUNTIME_DIR, "$XDG_RUNTIME_DIR"],
    [server?.hostname, "<server>"],
    [call?.address, "<server>"],
    [call?.rooms[0] && new URL(call.rooms[0].url).hostname, "<computer>"],
    [hostname(), "<computer>"],
    [username, "<user>"],
    [env.USER, "<user>"],
  ];
}

export function speakerHostsOf(speakers: { url: string | null }[]): PrivateWords {
  return speakers.flatMap(({ url }): PrivateWords =>
    url !== null && URL.canParse(url) ? [[new URL(url).hostname, "<speaker>"]] : [],
  );
}

function scrubText(text: string, words: PrivateWords): string {
  let result = text.replace(BLUETOOTH_ADDRESS, "XX_XX_XX_XX_XX_$1");
  for (const [word, standIn] of words) {
    const literal = word?.replace(/\/+$/, "").replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    if (!literal) continue;
    const whole = new RegExp(`(?<![\\p{L}\\p{N}<])${literal}(?![\\p{L}\\p{N}])`, "giu");
    result = result.replace(whole, () => standIn);
  }
  return result;
}

export function scrub<Report>(report: Report, words: PrivateWords): Report {
  const json = JSON.stringify(report, (key, value: unknown) =>
    typeof value === "string" && FREE_TEXT.test(key) ? scrubText(value, words) : value,
  );
  return JSON.parse(json) as Report;
}
