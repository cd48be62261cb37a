import type { ReactNode } from "react";
import type { RoomState } from "../../../shared/state";
import { Copyable } from "../../ui/Copyable";
import { Setting } from "../../ui/Setting";
import { useAnswer } from "../../ui/requests";
import { QrCode } from "./QrCode";

export function PairingPage({ room }: { room: RoomState }): ReactNode {
  const { reply } = useAnswer({ type: "room/token", room: room.id });
  return (
    <div className="pairing">
      <Setting
        title="Pairing token"
        hint="Scan or paste it where your server asks to pair the player. Keep it private: whoever has it can pair with this room."
      >
        {room.server?.paired && <span className="badge">Paired</span>}
      </Setting>
      {reply?.ok === false && <p role="alert">{reply.error}</p>}
      {reply?.ok && (
        <>
          <QrCode text={reply.value} label="The pairing token as a QR code" />
          <Copyable text={reply.value} />
        </>
      )}
    </div>
  );
}
