import { isDeepStrictEqual } from "node:util";
import type { BridgeEvent, BridgeStatus, CodePrompt, Programme } from "../../sendspin/contract";
import type { Roles } from "./roles/roles";

/** Tells the core of one room, and only what has changed. */
export class Reporter {
  private status: BridgeStatus | undefined;
  private programme: Programme | undefined;
  private prompt: CodePrompt | null | undefined;
  private pictureId: string | null | undefined;

  constructor(
    private readonly roomId: string,
    private readonly emit: (event: BridgeEvent) => void,
  ) {}

  report(status: BridgeStatus, roles: Roles | undefined, prompt: CodePrompt | null): void {
    const { roomId } = this;
    const { controller = null, metadata = null, picture = null } = roles ?? {};
    const programme = { controller, metadata };
    if (!isDeepStrictEqual(programme, this.programme)) {
      this.programme = programme;
      this.emit({ type: "programme", roomId, programme });
    }
    if ((picture?.id ?? null) !== this.pictureId) {
      this.pictureId = picture?.id ?? null;
      this.emit({ type: "picture", roomId, picture });
    }
    if (!isDeepStrictEqual(prompt, this.prompt)) {
      this.prompt = prompt;
      this.emit({ type: "code", roomId, prompt });
    }
    if (!isDeepStrictEqual(status, this.status)) {
      this.status = status;
      this.emit({ type: "bridge-status", roomId, status });
    }
  }
}
