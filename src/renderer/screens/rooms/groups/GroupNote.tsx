import { Clapperboard, RadioTower, TriangleAlert, VolumeX } from "lucide-react";
import type { ReactNode } from "react";
import { shownObstacleOf } from "../../../../shared/describe";
import { describeObstacle, type Obstacle } from "../../../../shared/hearing";
import { describeOffer } from "../../../../shared/line-in";
import type { GroupState } from "../../../../shared/state";
import { send } from "../../../state/commands";
import { useAppState } from "../../../state/mirror";
import { useSoundServer } from "../../../state/selectors";
import { openDialog } from "../../../state/view";
import { TextButton } from "../../../ui/Button";
import { DoctorDialog } from "../../doctor/DoctorDialog";

/** The one thing most worth saying about a group, if there is any. */
export function GroupNote({ group }: { group: GroupState }): ReactNode {
  const { kind, version } = useSoundServer();
  const offer = useAppState(({ offers }) => offers.find(({ of }) => of === group.id));
  const obstacle = shownObstacleOf(group);
  if (obstacle && obstacle.cause !== "offered")
    return <Silence group={group} obstacle={obstacle} />;
  if (offer) {
    return (
      <p className="row-problem soft">
        <RadioTower />
        {describeOffer(offer)}
      </p>
    );
  }
  // Only PipeWire 1.x can tell apps of a group's latency.
  const tellsApps = kind === "pipewire" && !version?.startsWith("0.");
  if (tellsApps || !group.isDefault || group.speakers.length === 0) return null;
  return (
    <p className="row-problem soft">
      <Clapperboard />
      Speakers make the sound late, so video will be out of step.
    </p>
  );
}

function Silence({ group, obstacle }: { group: GroupState; obstacle: Obstacle }): ReactNode {
  const { id } = group;
  const isMeant = ["muted", "zero", "waiting"].includes(obstacle.cause);
  return (
    <p className={`row-problem ${isMeant ? "soft" : "trouble"}`}>
      {isMeant ? <VolumeX /> : <TriangleAlert />}
      <span>
        {describeObstacle(obstacle)}.{" "}
        {obstacle.cause === "muted" && (
          <TextButton onPress={() => send({ type: "group/unmute", group: id })}>Unmute</TextButton>
        )}
        {!isMeant && (
          <TextButton onPress={() => openDialog(<DoctorDialog roomId={id} />)}>
            What can I do?
          </TextButton>
        )}
      </span>
    </p>
  );
}
