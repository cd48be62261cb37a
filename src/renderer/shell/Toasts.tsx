import { TriangleAlert, X } from "lucide-react";
import { useEffect, useRef, type ReactNode } from "react";
import { dismissToast, useToasts, type Toast } from "../state/toasts";
import { Button, IconButton } from "../ui/Button";

const SHOWN_MS = 12_000;

function undo(toast: Toast): void {
  dismissToast(toast.id);
  toast.undo?.();
}

function undoLastOnShortcut(event: KeyboardEvent): void {
  const isTyping =
    event.target instanceof HTMLInputElement && ["text", "search"].includes(event.target.type);
  if (isTyping || event.key !== "z" || !(event.ctrlKey || event.metaKey)) return;
  const toast = useToasts.getState().toasts.findLast((shown) => shown.undo !== undefined);
  if (toast !== undefined) undo(toast);
}

export function Toasts(): ReactNode {
  const toasts = useToasts((state) => state.toasts);
  useEffect(() => {
    window.addEventListener("keydown", undoLastOnShortcut);
    return () => window.removeEventListener("keydown", undoLastOnShortcut);
  }, []);
  return (
    <section className="toasts" aria-label="Messages" aria-live="polite">
      {toasts.map((toast) => (
        <ToastView key={toast.id} toast={toast} />
      ))}
    </section>
  );
}

function ToastView({ toast }: { toast: Toast }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const timer = setInterval(() => {
      if (!element.current?.matches(":hover, :focus-within")) dismissToast(toast.id);
    }, SHOWN_MS);
    return () => clearInterval(timer);
  }, [toast.id]);
  return (
    <div className="toast" ref={element}>
      {toast.isRefusal && <TriangleAlert className="trouble" />}
      <p>{toast.text}</p>
      {toast.undo && (
        <Button onPress={() => undo(toast)}>
          Undo <kbd>Ctrl+Z</kbd>
        </Button>
      )}
      <IconButton icon={X} label="Dismiss" onPress={() => dismissToast(toast.id)} />
    </div>
  );
}
