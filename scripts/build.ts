// Builds everything into dist/.

import { buildMain } from "./build/main";

await buildMain();
