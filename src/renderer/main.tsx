import { startRowKeys } from "./ui/row-keys";
import "./ui/theme.css";
import "./ui/row.css";
import { createRoot } from "react-dom/client";
import { QuickPage } from "./screens/quick/QuickPage";
import { Shell } from "./shell/Shell";
import { startMirror } from "./state/mirror";

startRowKeys();
await startMirror();
const root = document.getElementById("root");
if (root !== null) createRoot(root).render(location.hash === "#quick" ? <QuickPage /> : <Shell />);
