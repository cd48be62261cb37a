import { isDeepStrictEqual } from "node:util";
import type { CodeWanted } from "../../../shared/speakers";
import { nowUs } from "../../base/clock";
import { UserError } from "../../base/errors";
import type { PairingToken } from "../../sendspin/contract";
import { SENTINEL, type Psk } from "../../sendspin/crypto/psk";
import { Dialler } from "../../sendspin/wire/dialler";
import type { Message } from "../../sendspin/wire/messages";
import { ProtocolError } from "../../sendspin/wire/protocol-error";
import type { Broadcasts } from "../broadcast/broadcasts";
import type {
  Checked,
  SpeakerConfig,
  SpeakerEvent,
  SpeakerIdentity,
  SpeakerStatus,
} from "../contract/speakers";
import type { Outlet } from "../contract/stream";
import type { Self } from "./channel";
import { Claim, type Standing } from "./claim";
import { Connection, type Ending, type Owner } from "./connection";
import { Demand } from "./demand";
import { Feeder, type Sounds } from "./feeder";
import { PairingAttempt } from "./pairing-attempt";
import { whyNotPlayable, whyNotTrusted } from "./vetting";

export interface SpeakerDeps {
  self(): Self;
  broadcasts: Broadcasts;
  /** The id of another speaker that has this key, or "own" for one of this computer's rooms. */
  holderOf(clientId: string, asker: Speaker): string | null;
  /** Asks for `arrange` to be called. */
  onChange(): void;
  onClosing(closed: Promise<void>): void;
  emit(event: SpeakerEvent): void;
  log(message: string): void;
}

/** One speaker that the user has added: when it is dialled, taken and let go. */
export class Speaker implements Owner, Outlet {
  readonly feeder: Feeder;
  /** These two are known here before the core has stored them. */
  identity: SpeakerIdentity | null;
  private psk: Psk | null;
  private connection: Connection | null = null;
  private dialler: Dialler | null = null;
  private readonly claim = new Claim();
  private readonly demand = new Demand((isWanted) => this.onDemand(isWanted));
  private pairing: PairingAttempt | null = null;
  private checks: ((checked: Checked) => void)[] = [];
  private ownName: string | null = null;
  private sameAs: string | null = null;
  private problem: string | null = null;
  private reported: SpeakerStatus | undefined;

  constructor(
    private config: SpeakerConfig,
    private readonly deps: SpeakerDeps,
  ) {
    this.feeder = new Feeder(config, deps);
    this.identity = config.identity;
    this.psk =
      config.psk === null ? null : { category: "lt", key: Buffer.from(config.psk, "base64url") };
  }

  get id(): string {
    return this.config.id;
  }

  get announcementId(): number | undefined {
    return this.config.announcement?.id;
  }

  get freeFromUs(): number | null {
    return this.feeder.freeFromUs;
  }

  get isComing(): boolean {
    return this.activity === "connecting";
  }

  /** Without encryption an id is easily guessed, so one that we dial is never taken for a caller. */
  answersTo(caller: SpeakerIdentity): boolean {
    return (
      isDeepStrictEqual(caller, this.identity) && (caller.encrypted || this.config.url === null)
    );
  }

  configure(config: SpeakerConfig, mayDialUs: boolean): void {
    if (!mayDialUs && this.connection?.link.peer.typed === false) this.hangUp();
    if (config.url !== this.config.url && !this.connection) this.stopDialling();
    this.config = this.feeder.config = config;
  }

  /** Call after every change. */
  arrange(sounds: Sounds): void {
    const { feeder } = this;
    this.demand.follow(sounds.inputs, Boolean(this.config.announcement ?? this.config.probe));
    if (this.connection?.isSettled) this.pairing?.proceed(this.connection);
    if (this.connection?.isSettled && !this.pairing) this.steer(this.connection, sounds);
    else feeder.stop();
    if (!this.needsConnection) this.letGo();
    else if (!this.connection && !this.dialler) this.dial();
    this.report();
  }

  check(): Promise<Checked> {
    this.claim.reopen();
    this.redial();
    return new Promise((resolve) => {
      this.checks.push(resolve);
      if (!this.connection && this.config.url === null) this.finishChecks();
    });
  }

  take(): void {
    this.claim.consent();
    if (this.connection) this.connection.hasLeft = false;
    this.redial();
  }

  async pair(token: PairingToken | null): Promise<CodeWanted | null> {
    if (token && this.identity && token.clientId !== this.identity.clientId) {
      throw new UserError("That is another speaker's token");
    }
    if (!this.connection && this.config.url === null)
      throw new UserError("The speaker has not dialled this computer");
    this.pairing?.cancel("The pairing has been begun again");
    this.feeder.stop();
    if (this.connection?.link.peer.typed) this.hangUp();
    this.pairing = new PairingAttempt(token, {
      onChange: () => this.report(),
      onPaired: (psk) => {
        this.psk = psk;
        this.deps.emit({
          type: "speaker-paired",
          speakerId: this.id,
          psk: psk.key.toString("base64url"),
        });
        this.claim.standing = "idle";
        this.problem = null;
      },
      onOver: () => {
        this.pairing = null;
        this.claim.reopen();
        if (this.connection && !this.connection.isAdmitted && this.connection.link.peer.typed) {
          this.connection.declare("none");
          this.hangUp();
          this.stopDialling();
        }
        this.report();
        this.deps.onChange();
      },
    });
    this.redial();
    return this.pairing.nextStep();
  }

  async enterCode(code: string | null): Promise<void> {
    if (!this.pairing) throw new UserError("The speaker is not being paired");
    if (code === null) return this.pairing.cancel("The pairing has been cancelled");
    await this.pairing.enter(code);
  }

  unpair(): void {
    if (this.connection?.noise?.psk.category === "lt") this.connection.send("server/unpair", {});
  }

  /** For a connection that it has made itself, and that has said hello. */
  adopt(connection: Connection): void {
    this.hangUp();
    this.stopDialling();
    this.claim.reopen();
    this.connection = connection;
    connection.owner = this;
    this.onGreeted(connection);
    this.onChange(connection);
  }

  close(): void {
    this.pairing?.cancel("The speaker has been forgotten");
    this.demand.stop();
    this.finishChecks();
    // Its next server must not find it as loud as an announcement has made it.
    if (this.connection && this.feeder.stream)
      this.feeder.setLoudness(this.connection, this.config.ownVolume);
    this.hangUp();
    this.stopDialling();
  }

  keyFor(caller: SpeakerIdentity): Psk {
    const { pairing } = this;
    const holder = this.deps.holderOf(caller.clientId, this);
    this.sameAs = holder === "own" ? holder : null;
    const objection = whyNotTrusted(caller, this.identity, holder);
    if (objection) throw new ProtocolError(objection);
    if (pairing?.token && pairing.token.clientId !== caller.clientId)
      throw new ProtocolError("has another token");
    return pairing?.psk ?? this.psk ?? SENTINEL;
  }

  onGreeted(connection: Connection): void {
    const { facts } = connection;
    if (!facts) return;
    this.sameAs = this.deps.holderOf(facts.clientId, this);
    if (this.sameAs) throw new ProtocolError("has already been added under another name");
    this.ownName = facts.name;
    this.identity = { clientId: facts.clientId, encrypted: facts.encrypted };
    this.deps.emit({ type: "speaker-met", speakerId: this.id, facts });
    this.deps.onChange();
  }

  onChange({ player, purpose }: Connection): void {
    // One that is only being asked is still somebody else's, and so is its volume.
    if (player) this.feeder.hear(player, purpose === "playing" || this.config.url === null);
    this.deps.onChange();
  }

  onPairingMessage(message: Message): void {
    this.pairing?.receive(message);
  }

  onEnded({ purpose, isAdmitted }: Connection, ending: Ending): void {
    const wasPlaying = purpose === "playing" && isAdmitted;
    this.hangUp();
    const why = `The speaker ${"failure" in ending ? ending.failure : "has said goodbye"}`;
    this.dialler?.retry();
    if ("goodbye" in ending && this.claim.hearGoodbye(ending.goodbye, wasPlaying)) {
      this.problem = null;
      this.pairing?.fail(why);
      this.finishChecks();
      return this.deps.onChange();
    }
    if (wasPlaying) this.claim.resume(nowUs());
    // One that dials us hangs up whenever its page is closed.
    const isRefusal = "failure" in ending && ending.isRefusal === true;
    const isProblem = "failure" in ending && (this.config.url !== null || wasPlaying || isRefusal);
    this.lose(why, isProblem, isRefusal ? "unavailable" : "absent");
  }

  /** It has dialled us, and was turned away before it could be adopted. */
  onRefused(failure: string): void {
    if (!this.connection) this.lose(`The speaker ${failure}`, true, "unavailable");
  }

  private get wantsToPlay(): boolean {
    return this.demand.isWanted && !this.claim.isBarred;
  }

  private get needsConnection(): boolean {
    return this.wantsToPlay || this.pairing !== null || this.checks.length > 0;
  }

  private get activity(): SpeakerStatus["activity"] {
    const { standing } = this.claim;
    if (this.feeder.stream) return "playing";
    if (!this.connection && this.config.url === null && standing === "idle") return "absent";
    if (standing !== "idle" || !this.wantsToPlay) return standing;
    return this.feeder.problem === null ? "connecting" : "unavailable";
  }

  private onDemand(isWanted: boolean): void {
    if (isWanted) {
      this.claim.beginSound();
      // It may have mended meanwhile.
      if (["absent", "unavailable"].includes(this.claim.standing)) this.claim.standing = "idle";
      this.feeder.problem = null;
    } else {
      this.claim.endSound();
      this.feeder.endSound();
    }
    this.deps.onChange();
  }

  private steer(connection: Connection, sounds: Sounds): void {
    const { claim, feeder } = this;
    if (this.refuses(connection)) return;
    if (connection.hasLeft && connection.purpose === "playing") claim.bar("left");
    connection.hasLeft = false;
    if (connection.isAdmitted) {
      claim.admitted(connection.purpose === "playing");
      this.problem = null;
    }
    if (connection.isAdmitted && connection.player) this.finishChecks();

    const plays = this.wantsToPlay && (connection.isAdmitted || claim.mayTake(nowUs()));
    if (plays && connection.purpose === "idle" && !connection.noise && connection.link.peer.typed) {
      // In cleartext a connection says only once what it is for.
      claim.resume(nowUs());
      this.hangUp();
      return this.stopDialling();
    }
    if (!plays) feeder.stop();
    connection.declare(plays ? "playing" : "idle");
    if (!plays || !connection.isAdmitted || !connection.player) return;
    feeder.setLoudness(connection);
    feeder.feed(connection, sounds);
  }

  /** Returns whether the connection can carry no sound. */
  private refuses(connection: Connection): boolean {
    const problem = whyNotPlayable(connection, this.psk !== null);
    if (problem === null) return false;
    this.problem = problem;
    this.claim.standing = "unapproved";
    this.finishChecks();
    if (!connection.link.peer.typed) connection.declare("none");
    else {
      this.hangUp();
      this.dialler?.retry();
    }
    return true;
  }

  private dial(): void {
    const { url } = this.config;
    if (url === null) return;
    this.dialler = new Dialler(url, "speaker", {
      onLink: (link) => (this.connection = new Connection(link, this.deps.self(), this)),
      onProblem: (problem) => this.lose(problem, true),
    });
    this.dialler.dial();
  }

  private lose(why: string, isProblem: boolean, standing: Standing = "absent"): void {
    if (isProblem && why !== this.problem)
      this.deps.log(`${this.config.url ?? "A speaker that dialled"}: ${why}`);
    this.problem = isProblem ? why : null;
    if (!this.claim.isBarred) this.claim.standing = standing;
    this.pairing?.fail(why);
    this.finishChecks();
    this.deps.onChange();
  }

  /** The user is waiting, so the pause between attempts is cut short. */
  private redial(): void {
    if (!this.connection) this.stopDialling();
    this.deps.onChange();
  }

  /** A speaker that we have dialled is never kept while idle, as that would keep other servers out. */
  private letGo(): void {
    this.stopDialling();
    if (this.connection?.link.peer.typed) this.hangUp();
  }

  private hangUp(): void {
    this.feeder.disconnect();
    if (this.connection) this.deps.onClosing(this.connection.close());
    this.connection = null;
  }

  private stopDialling(): void {
    this.dialler?.stop();
    this.dialler = null;
  }

  private finishChecks(): void {
    if (this.checks.length === 0) return;
    const checked = { name: this.ownName, loudness: this.feeder.ownLoudness, sameAs: this.sameAs };
    this.report();
    for (const resolve of this.checks.splice(0)) resolve(checked);
  }

  private report(): void {
    const { feeder } = this;
    const status: SpeakerStatus = {
      activity: this.activity,
      connected: this.connection?.isAdmitted ?? false,
      sources: feeder.sources,
      probing: Boolean(feeder.stream?.content.probe),
      announcing: Boolean(feeder.stream?.content.announcement),
      streamFormat: feeder.stream?.format ?? null,
      codeWanted: this.pairing?.codeWanted ?? null,
      problem: this.problem ?? feeder.problem,
    };
    if (isDeepStrictEqual(status, this.reported)) return;
    this.reported = status;
    this.deps.emit({ type: "speaker-status", speakerId: this.id, status });
  }
}
