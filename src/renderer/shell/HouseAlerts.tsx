import { RadioTower, Wifi } from "lucide-react";
import type { ReactNode } from "react";
import { listOf, wantedSpeakers } from "../../shared/describe";
import { describeOffer } from "../../shared/line-in";
import { send } from "../state/commands";
import { useSharedState } from "../state/mirror";
import { Banner } from "../ui/Banner";
import { Button } from "../ui/Button";

/** For as long as sound leaves this computer for a server. */
export function SendingAlerts(): ReactNode {
  const offers = useSharedState((state) =>
    state.offers.filter(({ activity }) => activity === "sending"),
  );
  return offers.map((offer) => (
    <Banner
      key={offer.id}
      icon={RadioTower}
      title={offer.name}
      action={
        <Button onPress={() => send({ type: "offer/set", source: offer.id, enabled: false })}>
          Stop offering
        </Button>
      }
    >
      <p>{describeOffer(offer)}.</p>
    </Banner>
  ));
}

export function HeldSpeakers(): ReactNode {
  const speakers = useSharedState((state) =>
    wantedSpeakers(state).flatMap(({ id, name, activity }) =>
      activity === "held" ? { id, name } : [],
    ),
  );
  if (speakers.length === 0) return null;
  const them = speakers.length === 1 ? "it" : "them";
  return (
    <Banner
      tone="trouble"
      icon={Wifi}
      title={`Another server holds ${listOf(speakers.map(({ name }) => name))}`}
      action={
        <Button
          onPress={() => speakers.forEach(({ id }) => send({ type: "speaker/take", target: id }))}
        >
          Take {them}
        </Button>
      }
    >
      <p>
        This computer plays without {them}. Taking {them} may stop that server’s whole group.
      </p>
    </Banner>
  );
}
