import "./ui/theme.css";
import { createRoot } from "react-dom/client";
import { Shell } from "./shell/Shell";
import { startMirror } from "./state/mirror";

await startMirror();
const root = document.getElementById("root");
if (root !== null) createRoot(root).render(<Shell />);
