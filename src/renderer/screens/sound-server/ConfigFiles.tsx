import type { ReactNode } from "react";
import type { SoundSettingsReport } from "../../../shared/sound-settings";
import { Fold } from "../../ui/Fold";

export function ConfigFiles({ report }: { report: SoundSettingsReport }): ReactNode {
  const programs = report.files.filter(({ paths }) => paths.length > 0);
  if (programs.length === 0) return null;
  return (
    <Fold id="config-files" title="Its files, in the order it reads them">
      <ul className="card entries">
        {programs.map(({ program, paths }) => (
          <li key={program} className="entry">
            <div className="entry-text">
              <h3>{program}</h3>
              {paths.map((path) => {
                const own = report.ownFiles.find((file) => file.path === path);
                return (
                  <p key={path}>
                    <span className="file-path soft">{path}</span>
                    {own && <span className="badge">Roomtone's</span>}
                    {own?.handEdited && <span className="badge trouble">Edited by hand</span>}
                  </p>
                );
              })}
            </div>
          </li>
        ))}
      </ul>
    </Fold>
  );
}
