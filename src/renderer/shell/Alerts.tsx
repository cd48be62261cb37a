import { FlaskConical, Server, TriangleAlert, VolumeOff, WifiOff } from "lucide-react";
import type { ReactNode } from "react";
import { useAppState } from "../state/mirror";
import { useNetwork, useSoundServer } from "../state/selectors";
import { showScreen, useView } from "../state/view";
import { Banner } from "../ui/Banner";
import { Button } from "../ui/Button";
import { HeldSpeakers, SendingAlerts } from "./HouseAlerts";
import { OneVolumeOffer, SplitDefault } from "./VolumeAlerts";
import { WhichRoom } from "./WhichRoom";

/** What concerns the whole app, above every screen. */
export function Alerts(): ReactNode {
  const demo = useAppState((state) => state.demo);
  const notices = useAppState((state) => state.notices);
  const soundServer = useSoundServer();
  const network = useNetwork();
  const caller = useAppState(({ trust }) => trust.callWithoutRoom?.address);
  const screen = useView((view) => view.screen);
  return (
    <div className="alerts" aria-live="polite">
      {!soundServer.connected && (
        <Banner
          tone="trouble"
          icon={VolumeOff}
          title={soundServer.portAudio ? "No way to the outputs" : "No sound server"}
        >
          {soundServer.problem !== null && <p>{soundServer.problem}</p>}
          <p>
            Rooms come back by themselves as soon as{" "}
            {soundServer.portAudio
              ? "PortAudio can be loaded"
              : "PipeWire or PulseAudio is running"}
            .
          </p>
        </Banner>
      )}
      {network.problem !== null && (
        <Banner
          tone="trouble"
          icon={WifiOff}
          title={
            network.serverUrl === null
              ? "Servers may not find your rooms"
              : "The server cannot be reached"
          }
          action={
            screen !== "server" && (
              <Button onPress={() => showScreen("server")}>Server settings</Button>
            )
          }
        >
          <p>{network.problem}</p>
        </Banner>
      )}
      {caller !== undefined && screen !== "server" && (
        <Banner
          icon={Server}
          title="A server cannot tell your rooms apart"
          action={<Button onPress={() => showScreen("server")}>Show addresses</Button>}
        >
          <p>The server at {caller} dialled this computer. It needs an address for each room.</p>
        </Banner>
      )}
      <SendingAlerts />
      <HeldSpeakers />
      <WhichRoom />
      <SplitDefault />
      <OneVolumeOffer />
      {notices.map((notice) => (
        <Banner key={notice} tone="trouble" icon={TriangleAlert}>
          <p>{notice}</p>
        </Banner>
      ))}
      {demo && (
        <Banner icon={FlaskConical}>
          <p>
            <strong>This is the demo.</strong> Its rooms play to a simulated sound card, so you hear
            nothing, and nothing is saved.
          </p>
        </Banner>
      )}
    </div>
  );
}
