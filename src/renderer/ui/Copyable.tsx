import "./copyable.css";
import { Check, Copy } from "lucide-react";
import { useRef, useState, type ReactNode } from "react";
import { Button } from "./Button";

/** Text to paste somewhere else. `what` tells its button from others like it. */
export function Copyable({ text, what }: { text: string; what?: string }): ReactNode {
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = (): void => {
    if (code.current !== null) getSelection()?.selectAllChildren(code.current);
    // `navigator.clipboard` needs a permission, and the page is granted none.
    setCopied(document.execCommand("copy"));
  };
  const label = copied ? "Copied" : "Copy";
  return (
    <div className="field-line copyable">
      <code ref={code}>{text}</code>
      <Button onPress={copy} aria-label={what === undefined ? label : `${label} ${what}`}>
        {copied ? <Check /> : <Copy />}
        {label}
      </Button>
    </div>
  );
}
