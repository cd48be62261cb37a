import "./dialog.css";
import type { ReactNode } from "react";
import * as Aria from "react-aria-components";
import { closeDialog } from "../state/view";
import { Button } from "./Button";

interface DialogProps {
  title: string;
  /** The main button, which Enter presses too. */
  action: string;
  onAction: () => void;
  dismiss?: string;
  children: ReactNode;
}

/** Show one with `openDialog`. */
export function Dialog({
  title,
  action,
  onAction,
  dismiss = "Cancel",
  children,
}: DialogProps): ReactNode {
  return (
    <Aria.ModalOverlay className="backdrop" isOpen isDismissable onOpenChange={closeDialog}>
      <Aria.Modal className="dialog">
        <Aria.Dialog>
          <form
            onSubmit={(event) => {
              event.preventDefault();
              onAction();
            }}
          >
            <Aria.Heading slot="title">{title}</Aria.Heading>
            {children}
            <div className="dialog-buttons">
              <Button onPress={closeDialog}>{dismiss}</Button>
              <Button variant="primary" type="submit">
                {action}
              </Button>
            </div>
          </form>
        </Aria.Dialog>
      </Aria.Modal>
    </Aria.ModalOverlay>
  );
}
