import "./apps.css";
import { memo, type ReactNode } from "react";
import { describeSilence } from "../../../shared/hearing";
import { MAX_MIXER_VOLUME, type AppStreamState } from "../../../shared/mixer";
import { attempt, send } from "../../state/commands";
import { sendGuarded } from "../../state/louder";
import { useAppState } from "../../state/mirror";
import { Switch } from "../../ui/Fields";
import { Select } from "../../ui/Select";
import { VolumeControl } from "../../ui/VolumeControl";
import { AppIcon } from "./AppIcon";
import { usePlaces } from "./places";

export const AppRow = memo(function AppRow(props: { id: string; isBrief?: boolean }): ReactNode {
  const { id, isBrief } = props;
  const app = useAppState(({ mixer }) => mixer.apps.find((stream) => stream.id === id));
  const goesRound = useAppState(({ rooms }) =>
    rooms.some(({ apps }) => apps.some(({ name, obeys }) => name === app?.name && !obeys)),
  );
  const silence = useAppState(({ rooms, groups }) => {
    const place = [...rooms, ...groups].find((one) => one.id === app?.place?.id);
    return place ? describeSilence(place.hearing) : null;
  });
  if (app === undefined) return null;
  const unheard = !app.playing ? "Paused" : app.muted ? "Muted" : silence;
  const status = [unheard, goesRound && "Goes round the room's volume", app.title]
    .filter(Boolean)
    .join(" · ");
  return (
    <li className="row app" data-brief={isBrief || undefined} aria-label={app.name}>
      <div className="row-title">
        <AppIcon icon={app.icon} />
        <h3 title={app.name}>{app.name}</h3>
      </div>
      <AppVolume app={app} hasMeter={!isBrief} />
      <p className="row-status">
        <span className="truncate" title={status}>
          {status || "Playing"}
        </span>
      </p>
      <AppPlace app={app} isBrief={isBrief} />
    </li>
  );
});

export function AppVolume({
  app,
  hasMeter,
}: {
  app: AppStreamState;
  hasMeter?: boolean;
}): ReactNode {
  const { id } = app;
  return (
    <VolumeControl
      name={app.name}
      volume={app.volume}
      muted={app.muted}
      max={MAX_MIXER_VOLUME}
      meter={hasMeter && app.playing ? { kind: "apps", id } : undefined}
      isIdle={!app.playing}
      onVolume={(volume) => attempt({ type: "mixer/app/volume", app: id, volume })}
      onMute={(muted) => send({ type: "mixer/app/mute", app: id, muted })}
    />
  );
}

export function AppPlace({ app, isBrief }: { app: AppStreamState; isBrief?: boolean }): ReactNode {
  const { id, key, place } = app;
  const places = usePlaces(place);
  const home = useAppState(({ mixer }) => mixer.remembered.find((one) => one.key === key)?.place);
  const isHome = home !== undefined && home.id === place?.id;
  const move = (to: string): void =>
    sendGuarded({ type: isHome ? "mixer/app/remember" : "mixer/app/move", app: id, place: to });
  const remember = (always: boolean): void => {
    if (!always) send({ type: "mixer/app/forget", app: key });
    else if (place !== null) send({ type: "mixer/app/remember", app: id, place: place.id });
  };
  return (
    <div className="row-more app-place">
      <Select
        label={`Where ${app.name} plays`}
        placeholder="Nowhere"
        choices={places}
        value={place?.id ?? null}
        onChange={move}
      />
      {!isBrief && (
        <Switch isSelected={isHome} isDisabled={place === null} onChange={remember}>
          Always play here
        </Switch>
      )}
    </div>
  );
}
