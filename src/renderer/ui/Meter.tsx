import { useEffect, useRef, type ReactNode } from "react";
import { attachMeter, type MeterSource } from "../state/meters";

export function Meter({ kind, id }: MeterSource): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(
    () => (element.current ? attachMeter(element.current, { kind, id }) : undefined),
    [kind, id],
  );
  return <div className="meter" ref={element} aria-hidden />;
}
