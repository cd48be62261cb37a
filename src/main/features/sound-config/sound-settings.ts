import { stat } from "node:fs/promises";
import { join } from "node:path";
import pLimit from "p-limit";
import {
  RESET_SOUND_SETTINGS,
  soundSettingsChange,
  type SoundSettingsChange,
  type SoundSettingsPreview,
  type SoundSettingsReport,
} from "../../../shared/sound-settings";
import type { SoundServerState } from "../../../shared/state";
import { UserError } from "../../base/errors";
import { Disk } from "./disk";
import { applyEdits } from "./file-edits";
import { SYSTEM_FOLDERS, type SystemFolders } from "./folders";
import { planSettings, SETTING_KEYS } from "./plan-settings";
import { restartUserService } from "./restart";
import { appRulesReport, settingReport } from "./setting-reports";
import { isInstalled, survey, type Survey } from "./survey";

interface Dependencies {
  env: NodeJS.ProcessEnv;
  soundServer(): SoundServerState;
  folders?: SystemFolders;
}

/** The sound server's own settings. Every call reads the files afresh. */
export class SoundSettings {
  readonly #deps: Dependencies;
  readonly #inTurn = pLimit(1);
  /** Kept while the server is down, as during a restart. */
  #lastSeen: Pick<SoundServerState, "kind" | "version"> = { kind: null, version: null };
  // Wall-clock times, since they are compared with those of files.
  #changedAtMs: number | null = null;
  #restartedAtMs = 0;

  constructor(deps: Dependencies) {
    this.#deps = deps;
  }

  async read(): Promise<SoundSettingsReport> {
    const found = await this.#survey();
    return {
      server: found.server,
      wirePlumber: found.wirePlumber,
      settings: SETTING_KEYS.map((key) => settingReport(found, key)),
      appRules: appRulesReport(found),
      moduleLoading: found.moduleLoading,
      files: found.files,
      ownFiles: found.programs
        .filter(({ own }) => own.exists)
        .map(({ own }) => ({ path: own.path, handEdited: own.handEdited })),
      problems: found.problems,
      restartNeeded: await this.#restartNeeded(found),
    };
  }

  /** Writes nothing. `RESET_SOUND_SETTINGS` previews a reset. */
  async preview(change: SoundSettingsChange): Promise<SoundSettingsPreview> {
    const parsed = soundSettingsChange.safeParse(change);
    if (!parsed.success) throw new UserError(parsed.error.issues[0]?.message);
    const found = await this.#survey();
    const { edits, warnings } = await planSettings(found, parsed.data);
    return { edits, warnings, restartNeeded: found.server === "pipewire" && edits.length > 0 };
  }

  /** Never restarts anything. Changes wait for each other, so each is planned on the last. */
  apply(change: SoundSettingsChange): Promise<SoundSettingsReport> {
    return this.#inTurn(async () => {
      const { edits, restartNeeded } = await this.preview(change);
      await applyEdits(edits);
      if (restartNeeded) this.#changedAtMs = Date.now();
      return this.read();
    });
  }

  reset(): Promise<SoundSettingsReport> {
    return this.apply(RESET_SOUND_SETTINGS);
  }

  async restartServer(): Promise<void> {
    await this.#inTurn(() => {});
    const { server } = await this.#survey();
    if (!server) throw new UserError("No sound server was found to restart");
    await restartUserService(this.#deps.env, server, this.#deps.soundServer().connected);
    this.#changedAtMs = null;
    this.#restartedAtMs = Date.now();
  }

  #survey(): Promise<Survey> {
    const { env, folders = SYSTEM_FOLDERS } = this.#deps;
    const server = this.#deps.soundServer();
    if (server.kind) this.#lastSeen = server;
    const { kind, version } = this.#lastSeen;
    const pipeWireVersion = kind === "pipewire" ? version : null;
    return survey({ env, folders, disk: new Disk(), pipeWireVersion }, kind);
  }

  /** pipewire-pulse writes its pid file at every start, so restarts by others are seen too. */
  async #restartNeeded({ programs }: Survey): Promise<boolean> {
    const runtime = this.#deps.env.XDG_RUNTIME_DIR;
    const startedAtMs = runtime ? await modifiedAtMs(join(runtime, "pulse", "pid")) : null;
    if (this.#changedAtMs !== null && this.#changedAtMs > (startedAtMs ?? 0)) return true;
    if (startedAtMs === null) return false;
    const times = await Promise.all(
      programs.filter(isInstalled).map(({ own }) => modifiedAtMs(own.path)),
    );
    return times.some((timeMs) => (timeMs ?? 0) > Math.max(startedAtMs, this.#restartedAtMs));
  }
}

async function modifiedAtMs(path: string): Promise<number | null> {
  return (await stat(path).catch(() => null))?.mtimeMs ?? null;
}
