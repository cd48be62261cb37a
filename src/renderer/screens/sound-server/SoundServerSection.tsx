import "../../ui/entries.css";
import "../../ui/file-edits.css";
import "./sound-server.css";
import { FileWarning, RotateCw, TriangleAlert } from "lucide-react";
import { useEffect, type ReactNode } from "react";
import { RESET_SOUND_SETTINGS, type SoundSettingsReport } from "../../../shared/sound-settings";
import { useSoundServer } from "../../state/selectors";
import { openDialog, useView } from "../../state/view";
import { Banner } from "../../ui/Banner";
import { Button } from "../../ui/Button";
import { Section } from "../../ui/Section";
import { useAnswer } from "../../ui/requests";
import { AppRules } from "./AppRules";
import { ConfigFiles } from "./ConfigFiles";
import { RestartDialog } from "./RestartDialog";
import { SettingRow } from "./SettingRow";
import { WriteDialog } from "./WriteDialog";

export function SoundServerSection(): ReactNode {
  const { reply, refresh } = useAnswer({ type: "sound-settings/read" });
  const { connected } = useSoundServer();
  const hasDialog = useView((view) => view.dialog !== null);

  // The files are not watched. They change in a dialog, or in an editor beside this window.
  useEffect(() => {
    const read = (): void => void refresh();
    if (!hasDialog) read();
    window.addEventListener("focus", read);
    return () => window.removeEventListener("focus", read);
  }, [connected, hasDialog, refresh]);

  return (
    <Section
      title="Sound server"
      action={
        reply?.ok &&
        reply.value.ownFiles.length > 0 && (
          <Button variant="quiet" onPress={askToReset}>
            Reset all…
          </Button>
        )
      }
    >
      {reply?.ok && <Report report={reply.value} />}
      {reply?.ok === false && (
        <Banner tone="trouble" icon={TriangleAlert} title="Its settings cannot be read">
          <p>{reply.error}</p>
        </Banner>
      )}
    </Section>
  );
}

function askToReset(): void {
  openDialog(
    <WriteDialog title="Reset the sound server?" action="Reset" change={RESET_SOUND_SETTINGS}>
      <p className="soft">
        Every setting and app rule made here is taken back. Your other files, and pairs that are
        kept, stay as they are.
      </p>
    </WriteDialog>,
  );
}

function Report({ report }: { report: SoundSettingsReport }): ReactNode {
  const { settings, appRules, problems, moduleLoading } = report;
  const usable = settings.filter(({ unavailable }) => unavailable === null);
  const reasons = new Set([...settings, appRules].flatMap(({ unavailable }) => unavailable ?? []));
  return (
    <>
      {report.restartNeeded && (
        <Banner
          icon={RotateCw}
          title="Your changes wait for a restart"
          action={<Button onPress={() => openDialog(<RestartDialog />)}>Restart…</Button>}
        >
          <p>The sound server reads its settings only when it starts.</p>
        </Banner>
      )}
      {problems.length > 0 && (
        <Banner tone="trouble" icon={FileWarning} title="Some config cannot be read">
          {problems.map(({ message }) => (
            <p key={message}>{message}</p>
          ))}
        </Banner>
      )}
      {moduleLoading.forbidden && (
        <Banner tone="trouble" icon={TriangleAlert} title="Loading modules is forbidden">
          <p>Roomtone needs it to make pairs, and the outputs of groups.</p>
          {moduleLoading.origin && (
            <p className="file-path">
              {moduleLoading.origin.file}, line {moduleLoading.origin.line}
            </p>
          )}
        </Banner>
      )}
      <ul className="card entries">
        {usable.map((setting) => (
          <SettingRow key={setting.key} setting={setting} />
        ))}
        {[...reasons].map((reason) => (
          <li key={reason} className="entry">
            <div className="entry-text">
              <h3 className="soft">
                {[...settings, appRules]
                  .flatMap(({ label, unavailable }) => (unavailable === reason ? label : []))
                  .join(", ")}
              </h3>
              <p className="soft">Not on this computer. {reason}.</p>
            </div>
          </li>
        ))}
      </ul>
      {appRules.unavailable === null && <AppRules report={appRules} />}
      <ConfigFiles report={report} />
    </>
  );
}
