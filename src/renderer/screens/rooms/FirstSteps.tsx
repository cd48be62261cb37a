import { Laptop, Radio } from "lucide-react";
import { useState, type ReactNode } from "react";
import { request } from "../../state/commands";
import { playHere, sendGuarded } from "../../state/louder";
import { currentState, useAppState } from "../../state/mirror";
import { useHasMixer, useNetwork } from "../../state/selectors";
import { showToast } from "../../state/toasts";
import { showScreen } from "../../state/view";
import { Banner } from "../../ui/Banner";
import { Button } from "../../ui/Button";

const FIRST_GROUP = "Everywhere";

async function playEverywhere(): Promise<void> {
  const rooms = currentState().rooms.flatMap(({ id, present }) => (present ? id : []));
  const created = await request({ type: "group/create", name: FIRST_GROUP, rooms });
  if (!created.ok) return showToast({ text: created.error, isRefusal: true });
  const group = created.value;
  if (!(await playHere(group))) return;
  showToast({
    text: `What this computer plays is now heard in the group ${FIRST_GROUP}`,
    undo: () => sendGuarded({ type: "group/delete", group }),
  });
}

/** The two ways to a first sound. Shown until either has been taken. */
export function FirstSteps(): ReactNode {
  const { serverUrl, mdns, problem } = useNetwork();
  const hasMixer = useHasMixer();
  const [isBusy, setBusy] = useState(false);
  const isWaiting = useAppState(
    ({ demo, rooms, groups }) =>
      !demo &&
      groups.length === 0 &&
      rooms.some((room) => room.present) &&
      rooms.every((room) => room.server === null),
  );
  if (!isWaiting || serverUrl !== null) return null;
  const play = (): void => {
    setBusy(true);
    void playEverywhere().finally(() => setBusy(false));
  };
  return (
    <div className="alerts">
      {hasMixer && (
        <Banner
          icon={Laptop}
          title="Hear this computer in every room"
          action={
            <Button variant="primary" isDisabled={isBusy} onPress={play}>
              Play everywhere
            </Button>
          }
        >
          <p>Makes a group of all rooms, and sends your apps’ sound to it.</p>
        </Banner>
      )}
      {problem === null && (
        <Banner
          icon={Radio}
          title={hasMixer ? "Or play from a music server" : "Play from a music server"}
          action={<Button onPress={() => showScreen("server")}>Enter an address</Button>}
        >
          <p>
            {mdns
              ? "Open Music Assistant: it finds these rooms by itself, and lists them as players."
              : "Discovery is switched off, so enter the address of Music Assistant."}{" "}
            Any server that works with Sendspin will do.
          </p>
        </Banner>
      )}
    </div>
  );
}
