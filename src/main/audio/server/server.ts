import { UserError } from "../../base/errors";
import { keyPairOf } from "../../sendspin/crypto/x25519";
import type { Broadcasts } from "../broadcast/broadcasts";
import type { ServerConfig, SpeakerEvent, SpeakerQuestions } from "../contract/speakers";
import { Callers } from "./callers";
import type { Self } from "./channel";
import { Speaker } from "./speaker";

interface ServerDeps {
  broadcasts: Broadcasts;
  isOwnClient(clientId: string): boolean;
  /** Asks for each speaker's `arrange` to be called. */
  onChange(): void;
  emit(event: SpeakerEvent): void;
  log(message: string): void;
}

/** The built-in Sendspin server. Its clock is the local one. */
export class Server {
  readonly speakers = new Map<string, Speaker>();
  readonly questions: SpeakerQuestions = {
    checkSpeaker: async (id) => this.find(id).check(),
    takeSpeaker: async (id) => this.find(id).take(),
    pairSpeaker: async ({ speakerId, token }) => this.find(speakerId).pair(token),
    enterCode: async ({ speakerId, code }) => this.find(speakerId).enterCode(code),
    unpairSpeaker: async (id) => this.find(id).unpair(),
    listening: () => this.callers.settled.then(() => this.callers.status),
  };
  /** Set before there is any speaker or caller. */
  private self!: Self;
  private privateKey: string | null = null;
  private readonly closing = new Set<Promise<void>>();
  private readonly shared = {
    self: (): Self => this.self,
    log: (message: string): void => this.deps.log(message),
    onClosing: (closed: Promise<void>): void => {
      this.closing.add(closed);
      void closed.then(() => this.closing.delete(closed));
    },
  };
  private readonly callers = new Callers({
    ...this.shared,
    speakerFor: (identity) => [...this.speakers.values()].find((one) => one.answersTo(identity)),
    isKnownKey: (clientId) => this.holderOf(clientId) !== null,
    onStatus: (status) => this.deps.emit({ type: "listening", status }),
  });

  constructor(private readonly deps: ServerDeps) {}

  configure(config: ServerConfig | null): void {
    if (config && config.privateKey !== this.privateKey) {
      this.privateKey = config.privateKey;
      this.self = {
        keys: keyPairOf(Buffer.from(config.privateKey, "base64url")),
        name: config.name,
      };
    }
    const wanted = config?.speakers ?? [];
    for (const [id, speaker] of this.speakers) {
      if (wanted.some((one) => one.id === id)) continue;
      speaker.close();
      this.speakers.delete(id);
    }
    const deps = { ...this.deps, ...this.shared, holderOf: this.holderOf.bind(this) };
    for (const one of wanted) {
      const speaker = this.speakers.get(one.id) ?? new Speaker(one, deps);
      this.speakers.set(one.id, speaker);
      speaker.configure(one, config?.port !== null);
    }
    this.callers.configure(config?.port ?? null);
  }

  async close(): Promise<void> {
    this.configure(null);
    await Promise.all([this.callers.settled, ...this.closing]);
  }

  private holderOf(clientId: string, asker?: Speaker): string | null {
    if (this.deps.isOwnClient(clientId)) return "own";
    const holder = [...this.speakers.values()].find(
      (one) => one !== asker && one.identity?.encrypted && one.identity.clientId === clientId,
    );
    return holder?.id ?? null;
  }

  private find(id: string): Speaker {
    const speaker = this.speakers.get(id);
    if (!speaker) throw new UserError("The speaker has been forgotten");
    return speaker;
  }
}
