// Runs one judge on one take, and prints its answer. See judge.ts.

import type { Audio } from "../../e2e/support/recording";
import { messageOf } from "../../src/main/base/errors";
import { secondsOf, type Take } from "./blocks";
import { JUDGES } from "./judges";

type Request = [name: keyof typeof JUDGES, take: Take, channels: number[]];

const [name, take, channels] = JSON.parse(process.argv[2] ?? "") as Request;
const judge: (seconds: Iterable<Audio>, channels: number[]) => unknown = JUDGES[name];
try {
  console.log(JSON.stringify({ value: judge(secondsOf(take), channels) }));
} catch (error) {
  console.log(JSON.stringify({ error: messageOf(error) }));
}
