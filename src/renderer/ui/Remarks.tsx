import "./remarks.css";
import { Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

/** Sentences from the core, in small print. The nulls are left out. */
export function Remarks(props: { of: (string | null)[]; isWarning?: boolean }): ReactNode {
  const sentences = [...new Set(props.of)].filter((sentence) => sentence !== null);
  if (sentences.length === 0) return null;
  const Icon = props.isWarning ? TriangleAlert : Info;
  return (
    <div className={props.isWarning ? "remarks trouble" : "remarks soft"}>
      {sentences.map((sentence) => (
        <p key={sentence}>
          <Icon />
          {sentence}
        </p>
      ))}
    </div>
  );
}
