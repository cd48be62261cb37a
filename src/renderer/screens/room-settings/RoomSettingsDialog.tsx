import "./room-settings.css";
import { useEffect, type ComponentType, type ReactNode } from "react";
import { Tab, TabList, TabPanel, Tabs } from "react-aria-components";
import type { RoomState } from "../../../shared/state";
import { useRoom } from "../../state/selectors";
import { closeDialog, openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Sheet } from "../../ui/Sheet";
import { DelayPage } from "./DelayPage";
import { DetailsPage } from "./DetailsPage";
import { OutputPage } from "./OutputPage";
import { PairingPage } from "./PairingPage";
import { VolumePage } from "./VolumePage";
import { useClicksEndWithDialog } from "./clicks";

export type SettingsPage = "volume" | "delay" | "output" | "pairing" | "details";

interface PageProps {
  room: RoomState;
  /** Comes back to the page, from a sheet that has taken its place. */
  reopen: () => void;
}

const PAGES: { id: SettingsPage; title: string; Page: ComponentType<PageProps> }[] = [
  { id: "volume", title: "Volume", Page: VolumePage },
  { id: "delay", title: "Delay", Page: DelayPage },
  { id: "output", title: "Output", Page: OutputPage },
  { id: "pairing", title: "Pairing", Page: PairingPage },
  { id: "details", title: "Details", Page: DetailsPage },
];

/** Every change applies at once. */
export function RoomSettingsDialog(props: { id: string; page: SettingsPage }): ReactNode {
  const room = useRoom(props.id);
  const isGone = room === undefined;
  useClicksEndWithDialog();
  useEffect(() => {
    if (isGone) closeDialog();
  }, [isGone]);
  if (isGone) return null;
  return (
    <Sheet title={room.name} size="medium" buttons={<Button onPress={closeDialog}>Done</Button>}>
      <Tabs className="room-settings" defaultSelectedKey={props.page}>
        <TabList className="tabs" aria-label="Settings of the room">
          {PAGES.map(({ id, title }) => (
            <Tab key={id} id={id} className="tab">
              {title}
            </Tab>
          ))}
        </TabList>
        {PAGES.map(({ id, Page }) => (
          <TabPanel key={id} id={id} className="settings-page">
            <Page
              room={room}
              reopen={() => openDialog(<RoomSettingsDialog id={room.id} page={id} />)}
            />
          </TabPanel>
        ))}
      </Tabs>
    </Sheet>
  );
}
