// Finds ALSA's devices without PortAudio, whose list has aliases, lacks busy cards and never changes.

import { statSync } from "node:fs";
import { constants, homedir } from "node:os";
import { join } from "node:path";
import { AlsaConfig } from "../../../native/alsa/config";
import { AlsaError, libasound } from "../../../native/alsa/library";
import { cardName, probePcm, type PcmFacts } from "../../../native/alsa/probe";
import { messageOf } from "../../base/errors";
import { plainIdentity, type Identity } from "../identity";
import type { LeftOut } from "../output";
import { listCardDevices, type CardDevice } from "./alsa-cards";
import { userPcms, type UserPcm } from "./alsa-pcms";
import { channelNames, type DirectDevice, type Scan, type Scanner } from "./device";

/** A PCM that does not open is tried again at every such scan: it may be a speaker that is off. */
const RETRY_SCANS = 5;
const LAST_RESORTS = ["default", "pulse"].map((name) => ({ name, description: `ALSA ${name}` }));

const REFUSALS = new Map([
  [constants.errno.EBUSY, "is in use by another program"],
  [constants.errno.EACCES, 'may not be opened by this user. Add the user to the group "audio"'],
]);

interface Candidate {
  key: string;
  name: string;
  description: string;
  identity: Identity;
  card: CardDevice | null;
  channelCount?: number | undefined;
}

function configStamps(env: NodeJS.ProcessEnv): unknown[] {
  const home = env.HOME ?? homedir();
  const files = [
    ...(env.ALSA_CONFIG_PATH?.split(":") ?? []),
    "/etc/asound.conf",
    "/etc/alsa/conf.d",
    join(home, ".asoundrc"),
    join(env.XDG_CONFIG_HOME ?? join(home, ".config"), "alsa/asoundrc"),
  ];
  return files.map((file) => {
    try {
      const { mtimeMs, size } = statSync(file);
      return [mtimeMs, size];
    } catch {
      return null;
    }
  });
}

function ofCard(card: CardDevice): Candidate {
  const { pcm: name, node, identity } = card;
  return { key: `${name} ${node}`, name, description: cardName(card.card) ?? name, identity, card };
}

function ofPcm({ name, description, channelCount }: UserPcm): Candidate {
  const identity = plainIdentity("alsa pcm", name);
  return { key: name, name, description, identity, card: null, channelCount };
}

export class AlsaScanner implements Scanner {
  readonly intervalMs = 1000;
  private last: Scan = { devices: [], problems: [], leftOut: [] };
  private stamp = "";
  private scansToRetry = Infinity;
  private known = new Map<string, PcmFacts>();

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    /** With nothing else, play to ALSA's default, which may well be a sound server. */
    private readonly takesDefault: boolean,
  ) {
    libasound();
  }

  async scan(): Promise<Scan> {
    const cards = listCardDevices();
    const stamp = JSON.stringify([cards, configStamps(this.env)]);
    const changed = stamp !== this.stamp;
    if (!changed && --this.scansToRetry > 0) return this.last;
    this.stamp = stamp;
    this.scansToRetry = Infinity;
    let config: AlsaConfig;
    try {
      config = new AlsaConfig();
    } catch (error) {
      // What plays goes on playing while a file is being edited.
      const problem = `ALSA's config cannot be read. Check ~/.asoundrc and /etc/asound.conf (${messageOf(error)})`;
      return (this.last = { ...this.last, problems: [problem] });
    }
    try {
      return (this.last = await this.examine(cards, config, changed));
    } finally {
      config.close();
    }
  }

  private async examine(cards: CardDevice[], config: AlsaConfig, changed: boolean): Promise<Scan> {
    const pcms = userPcms(config.section("pcm"), config.section("pcm_slave"));
    // Cards first: a dmix keeps its card busy for a moment after it is closed.
    const own = [...cards.map(ofCard), ...pcms.filter(({ objection }) => !objection).map(ofPcm)];
    const isLastResort = own.length === 0 && this.takesDefault;
    const found = new Map<Candidate, PcmFacts>();
    const problems: string[] = [];
    const leftOut = pcms.flatMap(({ name, description, objection }): LeftOut[] =>
      objection ? [{ name, description, why: objection, expected: true }] : [],
    );
    for (const candidate of isLastResort ? LAST_RESORTS.map(ofPcm) : own) {
      const { key, name, description, card, channelCount } = candidate;
      const known = this.known.get(key);
      try {
        found.set(
          candidate,
          known && (card || !changed) ? known : await probePcm(name, config, channelCount),
        );
        if (isLastResort) break;
      } catch (error) {
        if (!(error instanceof AlsaError)) throw error;
        // It is most likely we who hold it.
        if (known && error.errno === constants.errno.EBUSY) found.set(candidate, known);
        else {
          this.scansToRetry = RETRY_SCANS;
          const refusal = REFUSALS.get(card?.isForbidden ? constants.errno.EACCES : error.errno);
          if (refusal) problems.push(`${description} ${refusal}`);
          const typo = pcms.find((pcm) => pcm.name === name)?.undefinedSlave;
          const cause = typo
            ? `leads to "${typo}", which ALSA's config does not define`
            : `cannot be opened (${error.message})`;
          leftOut.push({ name, description, why: `It ${refusal ?? cause}`, expected: false });
        }
      }
    }
    this.known = new Map([...found].map(([{ key }, facts]) => [key, facts]));
    return { devices: devicesOf(found), problems: [...new Set(problems)], leftOut };
  }
}

function devicesOf(found: Map<Candidate, PcmFacts>): DirectDevice[] {
  const covered = [...found].flatMap(([{ card }, { hardware }]) => (!card && hardware) || []);
  return [...found].map(([{ card, description, key, name, identity }, facts]) => {
    const hasSiblings = [...found.keys()].some(
      (other) => card && other.card !== card && other.card?.card === card.card,
    );
    return {
      key,
      name,
      identity,
      description: hasSiblings ? `${description} ${facts.title}` : description,
      sampleRate: facts.sampleRate,
      encoding: facts.encoding,
      bitDepth: facts.bitDepth,
      channels: channelNames(facts.channelCount, facts.positions),
      isCovered: covered.some((other) => other.card === card?.card && other.device === card.device),
    };
  });
}
