import { useFold } from "../state/layout";
import "./section.css";
import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Button, Disclosure, DisclosurePanel } from "react-aria-components";

/** A heading that opens. Its children are drawn only while it is open. */
export function Fold(props: {
  /** By which it is remembered. */
  id: string;
  title: string;
  defaultExpanded?: boolean;
  children: ReactNode;
}): ReactNode {
  const [isExpanded, setExpanded] = useFold(props.id, props.defaultExpanded ?? false);
  return (
    <Disclosure className="fold" isExpanded={isExpanded} onExpandedChange={setExpanded}>
      <Button slot="trigger" className="button">
        <ChevronRight />
        {props.title}
      </Button>
      <DisclosurePanel className="fold-panel">{isExpanded && props.children}</DisclosurePanel>
    </Disclosure>
  );
}
