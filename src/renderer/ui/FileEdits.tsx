import "./file-edits.css";
import { useMemo, useState, type ReactNode } from "react";
import type { FileEdit } from "../../shared/sound-settings";
import { Button } from "./Button";
import { aroundChanges, diffLines } from "./line-diff";

const CONTEXT_LINES = 3;
const LINE_TAGS = { same: "span", added: "ins", removed: "del" } as const;

/** The exact text that a change writes or deletes. */
export function FileEdits({ edits }: { edits: FileEdit[] }): ReactNode {
  return edits.map((edit) => <EditedFile key={edit.path} {...edit} />);
}

function EditedFile({ path, before, after }: FileEdit): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const all = useMemo(() => diffLines(before, after), [before, after]);
  const folded = aroundChanges(all, CONTEXT_LINES);
  return (
    <figure className="file-edit" aria-label={path}>
      <figcaption>
        <span className={after === null ? "badge trouble" : "badge"}>
          {before === null ? "New file" : after === null ? "Deleted" : "Changed"}
        </span>
        <span className="file-path">{path}</span>
        {folded.includes(null) && (
          <Button variant="quiet" onPress={() => setWhole(!isWhole)}>
            {isWhole ? "Changes only" : "Whole file"}
          </Button>
        )}
      </figcaption>
      <pre>
        {(isWhole ? all : folded).map((line, index) => {
          if (line === null) return <span key={index} className="file-gap" />;
          const Tag = LINE_TAGS[line.kind];
          return <Tag key={index}>{`${line.text}\n`}</Tag>;
        })}
      </pre>
    </figure>
  );
}
