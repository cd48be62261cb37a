import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cached } from "./cache";
import { findUv } from "./python";
import { outputOf } from "./run";

const RELEASE = "2026.12.2";
const REQUIREMENTS = fileURLToPath(
  new URL("../../e2e/home-assistant/requirements.py", import.meta.url),
);

/** The `hass` program, with what its MQTT integration needs. uv finds Python 3.14, or downloads it. */
export function homeAssistant(): Promise<string> {
  return cached(`home-assistant-${RELEASE}`, "bin/hass", async (folder) => {
    console.error(`Installing Home Assistant ${RELEASE} into the cache. That takes 1.3 GB.`);
    const uv = await findUv();
    const python = join(folder, "bin/python");
    await outputOf(uv, ["venv", "--no-project", "--allow-existing", "--python", "3.14", folder]);
    await outputOf(uv, ["pip", "install", "--python", python, `homeassistant==${RELEASE}`]);
    const list = join(folder, "requirements.txt");
    await writeFile(list, await outputOf(python, [REQUIREMENTS]));
    await outputOf(uv, ["pip", "install", "--python", python, "-r", list]);
  });
}
