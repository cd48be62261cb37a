import { ensureElectron } from "../../src/main/desktop/runtime";

/** A first download must not count against a test's time. */
export default async function fetchElectron() {
  await ensureElectron();
}
