import type { ReactNode } from "react";
import { channelLabel, shortChannelLabel } from "../../../shared/pairs";

export function ChannelTags({ channels }: { channels: string[] }): ReactNode {
  return (
    <span className="channel-tags" title={channels.map(channelLabel).join(", ")}>
      {channels.map(shortChannelLabel).join(" · ")}
    </span>
  );
}
