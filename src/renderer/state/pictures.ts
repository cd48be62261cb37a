import { useEffect, useState } from "react";
import type { Reply } from "../../shared/commands";
import { request } from "./commands";

type Read = (key: string) => Promise<Reply<string | null>>;

/** The same key always stands for the same picture, so each is asked for once while it is shown. */
function usePicture(key: string | null, read: Read): string | null {
  const [loaded, setLoaded] = useState<{ key: string; url: string | null } | null>(null);
  useEffect(() => {
    if (key === null) return undefined;
    let isWanted = true;
    void read(key).then((reply) => {
      if (isWanted) setLoaded({ key, url: reply.ok ? reply.value : null });
    });
    return () => void (isWanted = false);
  }, [key, read]);
  return loaded?.key === key ? loaded.url : null;
}

const readIcon: Read = (icon) => request({ type: "mixer/icon/read", icon });
const readArtwork: Read = (artworkId) => request({ type: "transport/artwork/read", artworkId });

export function useAppIcon(icon: string | null): string | null {
  return usePicture(icon, readIcon);
}

export function useArtwork(artworkId: string | null): string | null {
  return usePicture(artworkId, readArtwork);
}
