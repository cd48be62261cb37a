import type { ReactNode } from "react";
import { describeFormat } from "../../../shared/describe";
import type { RoomDetails } from "../../../shared/room-settings";
import type { RoomState } from "../../../shared/state";
import { SyncPlot } from "./SyncPlot";
import { describeMicroseconds, useLiveDetails } from "./details";

function describePpm(ppm: number): string {
  return `${ppm < 0 ? "−" : "+"}${Math.abs(ppm).toFixed(1)} ppm`;
}

function describeEncryption(server: NonNullable<RoomState["server"]>): string {
  if (!server.encrypted) return "Not encrypted";
  return server.paired ? "Encrypted, paired" : "Encrypted, unpaired";
}

function factsOf(room: RoomState, { clock, playback }: RoomDetails): [string, string | null][] {
  const server = room.connected ? room.server : null;
  return [
    ["Format in", room.streamFormat && describeFormat(room.streamFormat)],
    ["Format out", room.present ? describeFormat(room.outputFormat) : null],
    ["Server", server && server.name],
    ["Encryption", server && describeEncryption(server)],
    ["Clock offset", clock && describeMicroseconds(clock.offsetUs)],
    ["Clock drift", clock && describePpm(clock.driftPpm)],
    ["Buffer", playback && `${Math.round(playback.bufferMs)} ms`],
    ["Output latency", playback && `${Math.round(playback.outputLatencyMs)} ms`],
    ["Underruns", playback && String(playback.underruns)],
    ["Skips to catch up", playback && String(playback.resyncs)],
    ["Correction", playback && (playback.correction === "none" ? "None needed" : "Resampling")],
    ["Speed change", playback && describePpm(playback.speedChangePpm)],
  ];
}

export function DetailsPage({ room }: { room: RoomState }): ReactNode {
  const { history, ...details } = useLiveDetails(room.id);
  return (
    <>
      <SyncPlot history={history} />
      <dl className="room-facts">
        {factsOf(room, details).map(([term, value]) => (
          <div key={term}>
            <dt className="soft">{term}</dt>
            <dd>{value ?? "–"}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}
