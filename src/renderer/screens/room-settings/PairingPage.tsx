import { Check, Copy } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import type { RoomState } from "../../../shared/state";
import { Button } from "../../ui/Button";
import { Setting } from "../../ui/Setting";
import { useAnswer } from "../../ui/requests";
import { QrCode } from "./QrCode";

export function PairingPage({ room }: { room: RoomState }): ReactNode {
  const { reply } = useAnswer({ type: "room/token", room: room.id });
  const text = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = (): void => {
    if (text.current !== null) getSelection()?.selectAllChildren(text.current);
    // `navigator.clipboard` needs a permission, and the page is granted none.
    setCopied(document.execCommand("copy"));
  };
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
          <div className="field-line">
            <code className="token" ref={text}>
              {reply.value}
            </code>
            <Button onPress={copy}>
              {copied ? <Check /> : <Copy />}
              {copied ? "Copied" : "Copy"}
            </Button>
          </div>
        </>
      )}
    </div>
  );
}
