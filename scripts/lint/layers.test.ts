import { expect, it } from "vitest";
import { objectionTo } from "./layers.mjs";

it.each([
  ["main/app/core.ts", "main/features/pairs/pairs"],
  ["main/features/pairs/cards.ts", "main/features/pairs/plan"],
  ["main/features/brand-new/index.ts", "main/features/rooms/rooms"],
  ["main/outputs/outputs.ts", "main/audio/contract/route"],
  ["main/audio/writers/writer.ts", "main/audio/mix/device-mix"],
  ["main/cli/run.ts", "main/desktop/runtime"],
])("lets %s import %s", (importer, imported) => {
  expect(objectionTo(importer, imported)).toBeNull();
});

it.each([
  ["main/outputs/outputs.ts", "main/features/rooms/rooms", /not below it/],
  ["main/features/pairs/cards.ts", "main/features/mixer/apps", /not below it/],
  ["main/features/rooms/rooms.ts", "main/features/groups/groups", /not below it/],
  ["main/audio/mix/voice.ts", "main/audio/room-player", /not below it/],
  ["main/app/core.ts", "main/audio/playback", /only main\/audio\/contract/],
  ["main/cli/run.ts", "main/desktop/window", /only main\/desktop\/runtime/],
  ["main/audio/worker.ts", "main/settings/schema", /may import only/],
  ["main/integrations/mpris/mpris.ts", "main/settings/schema", /may import only/],
  ["main/sendspin/wire/link.ts", "native/heap", /may import only/],
  ["renderer/main.tsx", "main/base/log", /may import only/],
  ["main/unheard-of/file.ts", "main/base/log", /has no place/],
])("keeps %s from importing %s", (importer, imported, objection) => {
  expect(objectionTo(importer, imported)).toMatch(objection);
});
