import { create } from "zustand";
import type { AppState } from "../../shared/state";
import { share } from "./share";

const useMirror = create<{ app: AppState | null }>(() => ({ app: null }));

/** Resolves at the first state. Nothing is drawn before then. */
export function startMirror(): Promise<void> {
  return new Promise((resolve) => {
    window.roomtone.watch((state) => {
      useMirror.setState(({ app }) => ({ app: share(app, state) }));
      resolve();
    });
  });
}

/** Redraws when what `select` returns is another object. Wrap one that makes lists in `useShallow`. */
export function useAppState<Slice>(select: (state: AppState) => Slice): Slice {
  return useMirror(({ app }) => {
    if (app === null) throw new Error("The state was read before it arrived");
    return select(app);
  });
}
