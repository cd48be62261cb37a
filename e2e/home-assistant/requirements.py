"""Prints what Home Assistant needs to start with MQTT, as a requirements file."""

import json
from pathlib import Path

from homeassistant import bootstrap, const

ROOT = Path(const.__file__).parent
waiting = {"mqtt", "onboarding", *bootstrap.DEFAULT_INTEGRATIONS, *bootstrap.CORE_INTEGRATIONS, *const.BASE_PLATFORMS}
seen: set[str] = set()
print(f"-c {ROOT / 'package_constraints.txt'}")
while waiting:
    seen.add(name := waiting.pop())
    manifest = json.loads((ROOT / "components" / name / "manifest.json").read_text())
    print(*manifest.get("requirements", []), sep="\n")
    waiting |= {*manifest.get("dependencies", []), *manifest.get("after_dependencies", [])} - seen
