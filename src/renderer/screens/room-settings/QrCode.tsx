import { memo, type ReactNode } from "react";
import { encode } from "uqr";

/** The margin that scanners expect, in modules. */
const QUIET_ZONE = 4;
const MODULE_PX = 4;

/** Black on white in either theme, since not every scanner reads it inverted. */
export const QrCode = memo(function QrCode(props: { text: string; label: string }): ReactNode {
  const { data, size } = encode(props.text, { ecc: "M", border: QUIET_ZONE });
  const squares = data.flatMap((row, y) =>
    row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")),
  );
  return (
    <svg
      className="qr-code"
      viewBox={`0 0 ${size} ${size}`}
      width={size * MODULE_PX}
      shapeRendering="crispEdges"
    >
      <title>{props.label}</title>
      <rect width={size} height={size} fill="white" />
      <path d={squares.join("")} fill="black" />
    </svg>
  );
});
