import { LouderQuestion } from "./LouderQuestion";
import "./shell.css";
import type { ReactNode } from "react";
import { Tab, TabList, TabPanel, Tabs } from "react-aria-components";
import { TrustPrompts } from "../screens/server/TrustPrompts";
import { showScreen, useView, type ScreenId } from "../state/view";
import { Alerts } from "./Alerts";
import { BackendNote } from "./BackendNote";
import { ServerStatus } from "./ServerStatus";
import { Toasts } from "./Toasts";
import { useScreens } from "./screens";

export function Shell(): ReactNode {
  const screens = useScreens();
  const chosen = useView((view) => view.screen);
  const screen = screens.some(({ id }) => id === chosen) ? chosen : "rooms";
  const dialog = useView((view) => view.dialog);
  return (
    <>
      <Tabs
        className="shell"
        selectedKey={screen}
        onSelectionChange={(id) => showScreen(id as ScreenId)}
      >
        <header className="app-bar">
          <h1>
            <img src="icon.svg" alt="" width={24} height={24} draggable={false} />
            <span>Roomtone</span>
          </h1>
          <TabList className="tabs" aria-label="Screens">
            {screens.map(({ id, title }) => (
              <Tab key={id} id={id} className="tab">
                {title}
              </Tab>
            ))}
          </TabList>
          <ServerStatus />
        </header>
        <main key={screen}>
          <div className="page">
            <TrustPrompts />
            <Alerts />
            {screens.map(({ id, Screen }) => (
              <TabPanel key={id} id={id} className="screen">
                <Screen />
              </TabPanel>
            ))}
            {screen !== "server" && <BackendNote />}
          </div>
        </main>
      </Tabs>
      {dialog}
      <LouderQuestion />
      <Toasts />
    </>
  );
}
