import "../../ui/entries.css";
import "./doctor.css";
import { CircleAlert, CircleCheck, Copy, Info, TriangleAlert } from "lucide-react";
import { useEffect, useRef, useState, type ReactNode } from "react";
import type { Diagnosis, Finding } from "../../../shared/doctor";
import { pollWhileVisible } from "../../state/poll";
import { useGroup, useRoom } from "../../state/selectors";
import { closeDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Remarks } from "../../ui/Remarks";
import { Sheet } from "../../ui/Sheet";
import { refusalOf, useAction, useAnswer } from "../../ui/requests";

/** Many causes, such as a config file or another program's mute, never show in the state. */
const RECHECK_MS = 2000;

const SEVERITIES = {
  fault: { Icon: CircleAlert, label: "Fault" },
  warning: { Icon: TriangleAlert, label: "Warning" },
  note: { Icon: Info, label: "Note" },
};

/** `navigator.clipboard` needs a permission, and the page is granted none. */
function copyText(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.preventDefault();
    event.clipboardData?.setData("text/plain", text);
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return copied;
}

/** `roomId` may be a group's. With none, it looks at the whole computer. */
export function DoctorDialog({ roomId }: { roomId?: string }): ReactNode {
  const [ownRoom, group] = [useRoom(roomId ?? ""), useGroup(roomId ?? "")];
  const room = ownRoom ?? group;
  const { reply, refresh } = useAnswer({ type: "doctor/read", room: roomId });
  const { run, isBusy, refusal } = useAction();
  const [outcome, setOutcome] = useState<string | null>(null);
  const status = useRef<HTMLDivElement>(null);

  useEffect(() => pollWhileVisible(RECHECK_MS, refresh), [refresh]);

  const fix = (finding: Finding): void =>
    run({ type: "doctor/fix", finding: finding.id, room: roomId }, (result) => {
      setOutcome(
        result.outcome === "applied"
          ? `Done: ${finding.fix?.label}`
          : "That had changed meanwhile, so nothing was done",
      );
      // The button that has the focus is about to go.
      status.current?.focus();
      void refresh();
    });
  const copyReport = (): void =>
    run({ type: "doctor/report/read", room: roomId }, (report) =>
      setOutcome(
        copyText(JSON.stringify(report, null, 2))
          ? "Report copied. It holds no keys, tokens or addresses"
          : "The report could not be copied. Run roomtone doctor --json instead",
      ),
    );

  return (
    <Sheet
      title={room ? `Why is ${room.name} silent?` : "Why is it silent?"}
      refusal={refusal ?? refusalOf(reply)}
      buttons={
        <>
          <Button variant="quiet" onPress={copyReport}>
            <Copy />
            Copy report
          </Button>
          <Button onPress={closeDialog}>Close</Button>
        </>
      }
    >
      <div className="diagnosis" ref={status} tabIndex={-1} aria-live="polite">
        {reply === null && <p className="soft">Checking…</p>}
        {reply?.ok && <Summary diagnosis={reply.value} />}
        {outcome !== null && <Remarks of={[outcome]} />}
      </div>
      {reply?.ok && reply.value.findings.length > 0 && (
        <ul className="findings entries" aria-label="Findings">
          {reply.value.findings.map((finding) => (
            <FindingRow key={finding.id} finding={finding} isBusy={isBusy} onFix={fix} />
          ))}
        </ul>
      )}
    </Sheet>
  );
}

function Summary({ diagnosis: { summary, findings } }: { diagnosis: Diagnosis }): ReactNode {
  const isWell = findings.every(({ severity }) => severity === "note");
  return (
    <>
      <h3>
        {isWell && <CircleCheck />}
        {summary}
      </h3>
      {!isWell && (
        <p className="soft">The likeliest cause is first. Nothing changes unless you ask.</p>
      )}
    </>
  );
}

function FindingRow(props: {
  finding: Finding;
  isBusy: boolean;
  onFix: (finding: Finding) => void;
}): ReactNode {
  const { severity, cause, advice, fix } = props.finding;
  const { Icon, label } = SEVERITIES[severity];
  return (
    <li className="finding" data-severity={severity}>
      <Icon aria-label={label} />
      <div>
        <strong>{cause}</strong>
        <p className="soft">{advice}</p>
        <Remarks of={[fix?.caution ?? null]} isWarning />
        {fix && (
          <Button
            variant={severity === "fault" ? "primary" : "plain"}
            isPending={props.isBusy}
            onPress={() => props.onFix(props.finding)}
          >
            {fix.label}
          </Button>
        )}
      </div>
    </li>
  );
}
