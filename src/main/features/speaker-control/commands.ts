import type { Handlers } from "../../../shared/handlers";
import type { SpeakerState } from "../../../shared/speakers";
import { UserError } from "../../base/errors";
import { decodeToken } from "../../sendspin/crypto/credentials";
import type { StoredSpeaker } from "../../settings/speakers";
import type { FeatureDeps } from "../deps";
import { isRoom } from "../groups/groups";
import { findTarget } from "../groups/lookup";
import { noteOn } from "./speaker-state";

export function speakerCommands(
  deps: FeatureDeps,
  stateOf: (speaker: StoredSpeaker) => SpeakerState,
): Handlers<`speaker/${string}`> {
  const { speakers, groups, settings } = deps;
  const notesOn = (some: StoredSpeaker[]): string[] =>
    some.flatMap((one) => noteOn(stateOf(one)) ?? []);
  const speakersAt = (target: string): StoredSpeaker[] => {
    const found = findTarget(deps, target);
    if ("group" in found) return groups.speakersOf(found.group);
    if (isRoom(found.member))
      throw new UserError(`${found.member.name} is a room of this computer, not a speaker`);
    return [found.member];
  };
  return {
    "speaker/add": async ({ speaker: reference, name }) => {
      const known = [...speakers.all];
      const speaker = await speakers.add(
        speakers.candidateFor(reference, name !== undefined),
        name,
      );
      const moved = `That is ${speaker.name}, which is now dialled at this address`;
      return { id: speaker.id, notes: known.includes(speaker) ? [moved] : notesOn([speaker]) };
    },
    "speaker/rename": ({ speaker, name }) => speakers.rename(speakers.find(speaker), name),
    "speaker/forget": async (command) => {
      const speaker = speakers.find(command.speaker);
      await speakers.ask("unpairSpeaker", speaker.id).catch(() => {});
      for (const group of groups.all) groups.remove(group, [speaker.id]);
      speakers.forget(speaker);
    },
    "speaker/check": async ({ target }) => {
      const chosen = speakersAt(target);
      await Promise.all(chosen.map(({ id }) => speakers.ask("checkSpeaker", id)));
      return { notes: notesOn(chosen) };
    },
    "speaker/take": async ({ target }) => {
      await Promise.all(speakersAt(target).map(({ id }) => speakers.ask("takeSpeaker", id)));
    },
    "speaker/pair": ({ speaker, token }) =>
      speakers.ask("pairSpeaker", {
        speakerId: speakers.find(speaker).id,
        token: token === undefined ? null : decodeToken(token),
      }),
    "speaker/pair-code": ({ speaker, code }) =>
      speakers.ask("enterCode", { speakerId: speakers.find(speaker).id, code }),
    "speaker/pair-cancel": ({ speaker }) =>
      speakers.ask("enterCode", { speakerId: speakers.find(speaker).id, code: null }),
    "speaker/listen": async ({ port }) => {
      const before = settings.speakerPort;
      settings.speakerPort = port;
      const { problem } = await speakers.ask("listening", null);
      if (problem === null) return;
      settings.speakerPort = before;
      deps.onChange();
      throw new UserError(problem);
    },
  };
}
