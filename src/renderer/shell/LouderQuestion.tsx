import "../ui/dialog.css";
import type { ReactNode } from "react";
import * as Aria from "react-aria-components";
import { useQuestion } from "../state/louder";
import { Button } from "../ui/Button";

/** Lies over any other dialog, since a change made there can raise it. */
export function LouderQuestion(): ReactNode {
  const question = useQuestion((store) => store.question);
  if (question === null) return null;
  const { text, answer } = question;
  return (
    <Aria.ModalOverlay className="backdrop" isOpen isDismissable onOpenChange={() => answer(null)}>
      <Aria.Modal className="dialog">
        <Aria.Dialog role="alertdialog">
          <form
            onSubmit={(event) => {
              event.preventDefault();
              answer("keep");
            }}
          >
            <Aria.Heading slot="title">This would get much louder</Aria.Heading>
            <p className="soft">{text} Roomtone can turn it down, so that it stays as it is.</p>
            <div className="dialog-buttons louder-buttons">
              <Button variant="quiet" onPress={() => answer(null)}>
                Cancel
              </Button>
              <Button onPress={() => answer("allow")}>Let it get louder</Button>
              {/* oxlint-disable-next-line jsx-a11y/no-autofocus -- Enter must take the safe way. */}
              <Button variant="primary" type="submit" autoFocus>
                Keep the loudness
              </Button>
            </div>
          </form>
        </Aria.Dialog>
      </Aria.Modal>
    </Aria.ModalOverlay>
  );
}
