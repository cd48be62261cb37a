import { SlidersHorizontal, Split } from "lucide-react";
import type { ReactNode } from "react";
import { splitDefaultOf } from "../../shared/describe";
import { ComputerPlace } from "../screens/apps/ComputerPlace";
import { send } from "../state/commands";
import { useAppState } from "../state/mirror";
import { Banner } from "../ui/Banner";
import { Button } from "../ui/Button";

export function SplitDefault(): ReactNode {
  const name = useAppState((state) => splitDefaultOf(state)?.name);
  if (name === undefined) return null;
  return (
    <Banner
      tone="trouble"
      icon={Split}
      title={`This computer plays to all of ${name}`}
      action={<ComputerPlace />}
    >
      <p>
        It can be heard in every room of that card, past their sliders. Choose a room or a group.
      </p>
    </Banner>
  );
}

export function OneVolumeOffer(): ReactNode {
  const isOffered = useAppState(({ rooms }) => rooms.some(({ settings }) => settings.isOffered));
  if (!isOffered) return null;
  const answer = (accepted: boolean): void => send({ type: "all-rooms/device-control", accepted });
  return (
    <Banner icon={SlidersHorizontal} title="One volume for each room">
      <p>
        Your rooms’ sliders govern only what Roomtone plays. They can be the outputs’ own volumes,
        which apps and the volume keys obey too. The numbers change, and nothing gets louder.
      </p>
      <div className="banner-choices">
        <Button variant="primary" onPress={() => answer(true)}>
          Switch all rooms
        </Button>
        <Button onPress={() => answer(false)}>Leave them as they are</Button>
      </div>
    </Banner>
  );
}
