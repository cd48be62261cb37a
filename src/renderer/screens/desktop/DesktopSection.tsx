import "./desktop.css";
import { useCallback, useEffect, useState, type ReactNode } from "react";
import { attempt, request } from "../../state/commands";
import { useAppState } from "../../state/mirror";
import { Switch } from "../../ui/Fields";
import { Section } from "../../ui/Section";

export function DesktopSection(): ReactNode {
  const demo = useAppState((state) => state.demo);
  const [enabled, setEnabled] = useState<boolean | null>(null);
  const read = useCallback((): void => {
    void request({ type: "desktop/start-at-login/read" }).then((reply) => {
      if (reply.ok) setEnabled(reply.value.enabled);
    });
  }, []);

  // The desktop's own settings can change it while the user is away from this window.
  useEffect(() => {
    read();
    window.addEventListener("focus", read);
    return () => window.removeEventListener("focus", read);
  }, [read]);

  const change = (wanted: boolean): void => {
    setEnabled(wanted);
    void attempt({ type: "desktop/start-at-login", enabled: wanted }).then(read);
  };

  return (
    <Section title="Desktop">
      <div className="card desktop-card">
        <Switch
          isSelected={enabled === true}
          isDisabled={demo || enabled === null}
          onChange={change}
        >
          Start at login
        </Switch>
        <p className="soft">
          {demo
            ? "The demo cannot start at login."
            : "Roomtone starts in the tray, with no window."}{" "}
          Closing this window keeps the music going. To stop, choose Quit in the tray or press
          Ctrl+Q.
        </p>
      </div>
    </Section>
  );
}
