import { AlarmClock, AlarmClockOff } from "lucide-react";
import { useState, type ReactNode } from "react";
import { duration } from "../../../shared/words";
import { send } from "../../state/commands";
import { useSleepTimer } from "../../state/selectors";
import { closeDialog, openDialog } from "../../state/view";
import { Dialog } from "../../ui/Dialog";
import { MenuItem } from "../../ui/Menu";
import { Select } from "../../ui/Select";

const CHOICES = [5, 15, 30, 45, 60, 90, 120].map((minutes) => ({
  id: String(minutes * 60),
  name: `In ${duration(minutes * 60)}`,
}));

interface Target {
  id: string;
  name: string;
}

function SleepDialog({ id, name }: Target): ReactNode {
  const [seconds, setSeconds] = useState("1800");
  const start = (): void => {
    send({ type: "sleep/set", target: id, seconds: Number(seconds) });
    closeDialog();
  };
  return (
    <Dialog title={`Sleep timer for ${name}`} action="Start" onAction={start}>
      <p className="soft">It fades out and mutes. Its volume stays as it is for next time.</p>
      <Select label="Mute" choices={CHOICES} value={seconds} onChange={setSeconds} />
    </Dialog>
  );
}

export function SleepItem({ id, name }: Target): ReactNode {
  return useSleepTimer(id) ? (
    <MenuItem
      icon={AlarmClockOff}
      onAction={() => send({ type: "sleep/set", target: id, seconds: null })}
    >
      Cancel sleep timer
    </MenuItem>
  ) : (
    <MenuItem icon={AlarmClock} onAction={() => openDialog(<SleepDialog id={id} name={name} />)}>
      Sleep timer…
    </MenuItem>
  );
}
