import { useRef } from "react";
import { create } from "zustand";
import { applyPatch } from "../../shared/patch";
import type { AppState } from "../../shared/state";
import { share } from "./share";

const useMirror = create<{ app: AppState | null }>(() => ({ app: null }));

/** Resolves at the first state. Nothing is drawn before then. */
export function startMirror(): Promise<void> {
  return new Promise((resolve) => {
    window.roomtone.watch((patch) => {
      useMirror.setState(({ app }) => ({ app: share(app, applyPatch(app, patch) as AppState) }));
      resolve();
    });
  });
}

/** For event handlers, which need the state as it is now and no redrawing. */
export function currentState(): AppState {
  return arrived(useMirror.getState().app);
}

function arrived(app: AppState | null): AppState {
  if (app === null) throw new Error("The state was read before it arrived");
  return app;
}

/** Redraws when what `select` returns is another object. Wrap one that makes lists in `useShallow`. */
export function useAppState<Slice>(select: (state: AppState) => Slice): Slice {
  return useMirror(({ app }) => select(arrived(app)));
}

/** For a selector that builds nested values: redraws only when what it builds has changed. */
export function useSharedState<Slice>(select: (state: AppState) => Slice): Slice {
  const previous = useRef<Slice>(undefined);
  return useAppState((state) => (previous.current = share(previous.current, select(state))));
}
