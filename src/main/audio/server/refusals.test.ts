// Speakers that answer, and get no sound.

import { expect, it } from "vitest";
import { CleartextSpeaker } from "./testing/cleartext-speaker";
import { TestServer } from "./testing/test-server";

const MALFORMED = { capacity: -1 };
const REASON = "sent a malformed client/hello";

it("one that stays unavailable says so, and plays once it is available", async () => {
  const speaker = new CleartextSpeaker({ state: { state: "external_source" } });
  const house = new TestServer();
  house.add("s0", await speaker.listen());
  house.play();
  await expect.poll(() => house.activityOf("s0")).toBe("connecting");
  await expect
    .poll(() => house.statuses.get("s0"))
    .toMatchObject({
      activity: "unavailable",
      problem: expect.stringContaining("not available"),
    });
  speaker.report({ state: "synchronized" });
  await expect
    .poll(() => house.statuses.get("s0"))
    .toMatchObject({ activity: "playing", problem: null });
});

it("one that we dial, and whose hello is refused, is not taken for absent", async () => {
  const house = new TestServer();
  house.add("s0", await new CleartextSpeaker(MALFORMED).listen());
  await house.ask.checkSpeaker("s0");
  expect(house.statuses.get("s0")).toMatchObject({
    activity: "unavailable",
    problem: `The speaker ${REASON}`,
  });
});

it("one that dials us has the reason, added or not, until it is let in", async () => {
  const house = new TestServer();
  const url = await house.listen();
  house.add("s0", null, { identity: { clientId: "known", encrypted: false } });
  await new CleartextSpeaker({ ...MALFORMED, id: "known" }).dial(url);
  await expect.poll(() => house.statuses.get("s0")?.problem).toBe(`The speaker ${REASON}`);
  expect([house.activityOf("s0"), house.listening?.refused]).toEqual(["unavailable", []]);

  await new CleartextSpeaker(MALFORMED).dial(url);
  await expect
    .poll(() => house.listening?.refused)
    .toEqual([{ address: "127.0.0.1", reason: REASON }]);

  await new CleartextSpeaker({ id: "known" }).dial(url);
  await expect
    .poll(() => house.statuses.get("s0"))
    .toMatchObject({ activity: "idle", problem: null });
  expect(house.listening?.refused).toEqual([]);
});
