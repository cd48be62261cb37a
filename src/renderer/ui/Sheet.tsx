import "./dialog.css";
import "./sheet.css";
import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import * as Aria from "react-aria-components";
import { closeDialog } from "../state/view";

interface SheetProps {
  title: string;
  /** Stays in view under the title. */
  header?: ReactNode;
  /** Stays in view over the buttons. */
  refusal?: string | null;
  buttons: ReactNode;
  onSubmit?: () => void;
  /** It cannot be closed, since how the work ended would go unseen. */
  isBusy?: boolean;
  /** For work in progress: it keeps this size, and a stray click beside it does not close it. */
  size?: "medium" | "large";
  children: ReactNode;
}

/** A dialog for more than a question: its body scrolls between its title and its buttons. */
export function Sheet(props: SheetProps): ReactNode {
  const { isBusy = false, size } = props;
  return (
    <Aria.ModalOverlay
      className="backdrop"
      isOpen
      isDismissable={!isBusy && size === undefined}
      isKeyboardDismissDisabled={isBusy}
      onOpenChange={closeDialog}
    >
      <Aria.Modal className="task-sheet" data-size={size}>
        <Aria.Dialog>
          <form
            onSubmit={(event) => {
              event.preventDefault();
              if (!isBusy) props.onSubmit?.();
            }}
          >
            <div className="task-head">
              <Aria.Heading slot="title">{props.title}</Aria.Heading>
              {props.header}
            </div>
            {/* oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- To scroll it by keyboard. */}
            <div className="task-body" tabIndex={0}>
              {props.children}
            </div>
            {props.refusal && (
              <p className="task-refusal" role="alert">
                <TriangleAlert />
                {props.refusal}
              </p>
            )}
            <div className="task-buttons">{props.buttons}</div>
          </form>
        </Aria.Dialog>
      </Aria.Modal>
    </Aria.ModalOverlay>
  );
}
