import { PlayingSection } from "../now-playing/PlayingSection";
import { removeMember } from "./groups/MemberRow";
import "./rooms.css";
import { Search, SearchX, Speaker } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { flushSync } from "react-dom";
import { useIdsOn } from "../../state/layout";
import { useAppState } from "../../state/mirror";
import { IconButton } from "../../ui/Button";
import { Fold } from "../../ui/Fold";
import { EmptyState, Section } from "../../ui/Section";
import { SpeakerSection } from "../speakers/SpeakerSection";
import { FirstSteps } from "./FirstSteps";
import { OffRooms } from "./OffRooms";
import { RoomRow } from "./RoomRow";
import { SearchBox } from "./SearchBox";
import { useDrop } from "./drag";
import { GroupList } from "./groups/GroupList";
import { useListedIds, useListedSpeakerIds, useSearchShortcut } from "./search";

/** Fewer rooms than this are taken in at a glance, so the search box waits to be asked for. */
const SEARCH_FROM = 7;

export function RoomsScreen(): ReactNode {
  const [query, setQuery] = useState("");
  const [isSearchAsked, setSearchAsked] = useState(false);
  const searchInput = useRef<HTMLInputElement>(null);
  const startSearch = (): void => {
    flushSync(() => setSearchAsked(true));
    searchInput.current?.focus();
    searchInput.current?.select();
  };
  useSearchShortcut(startSearch);
  const roomCount = useAppState(({ rooms }) => rooms.length);
  const hasGroups = useAppState(({ groups }) => groups.length > 0);
  const roomIds = useListedIds("rooms", query);
  const groupIds = useListedIds("groups", query);
  const speakerIds = useListedSpeakerIds(query);
  const hasSpeakers = useAppState(
    ({ speakers, speakerPort }) => speakers.length + speakerPort.refused.length > 0,
  );
  if (roomCount === 0 && !hasGroups && !hasSpeakers) return <NoRooms />;
  const hasSearchBox = roomCount >= SEARCH_FROM || isSearchAsked || query !== "";
  const isSearching = query.trim() !== "";
  return (
    <>
      {!isSearching && <PlayingSection />}
      <FirstSteps />
      {hasSearchBox && <SearchBox value={query} onChange={setQuery} inputRef={searchInput} />}
      <div className={hasGroups ? "rooms-layout wide" : "rooms-layout"}>
        {(!isSearching || groupIds.length > 0) && (
          <GroupList ids={groupIds} isSearching={isSearching} />
        )}
        <div className="rooms-column">
          {(!isSearching || roomIds.length > 0) && (
            <Section
              title="Rooms"
              action={
                !hasSearchBox && (
                  <IconButton icon={Search} label="Find a room or group" onPress={startSearch} />
                )
              }
            >
              {roomCount === 0 ? <NoRooms /> : <RoomList ids={roomIds} />}
              {!isSearching && <HiddenRooms />}
              {!isSearching && roomCount > 0 && <OffRooms />}
            </Section>
          )}
          {(isSearching ? speakerIds.length > 0 : hasSpeakers) && (
            <SpeakerSection ids={speakerIds} isSearching={isSearching} />
          )}
        </div>
      </div>
      {isSearching && roomIds.length + speakerIds.length + groupIds.length === 0 && (
        <EmptyState icon={SearchX} title="Nothing found">
          No room or group matches “{query.trim()}”.
        </EmptyState>
      )}
    </>
  );
}

function RoomList({ ids }: { ids: string[] }): ReactNode {
  const drop = useDrop(
    ({ fromGroup }) => (fromGroup === undefined ? null : "into"),
    ({ id, fromGroup }) => {
      if (fromGroup !== undefined) void removeMember(fromGroup, id);
    },
  );
  if (ids.length === 0) return null;
  return (
    <ul className="card row-list" {...drop}>
      {ids.map((id) => (
        <RoomRow key={id} id={id} />
      ))}
    </ul>
  );
}

function HiddenRooms(): ReactNode {
  const ids = useIdsOn("rooms", "hidden");
  if (ids.length === 0) return null;
  return (
    <Fold id="hidden-rooms" title={`Hidden rooms (${ids.length})`}>
      <RoomList ids={ids} />
    </Fold>
  );
}

function NoRooms(): ReactNode {
  const someAreOff = useAppState((state) => state.offRooms.length > 0);
  return (
    <>
      <EmptyState icon={Speaker} title={someAreOff ? "Every room is switched off" : "No rooms yet"}>
        {someAreOff
          ? "Switch one on below, or plug in another output."
          : "Each sound output of this computer appears here as a room: a sound card, a USB DAC, a Bluetooth speaker."}
      </EmptyState>
      <OffRooms defaultExpanded />
    </>
  );
}
