import { Mic, Stethoscope } from "lucide-react";
import type { ReactNode } from "react";
import { useAppState } from "../../state/mirror";
import { useHasMixer, usePossibleMembers } from "../../state/selectors";
import { openDialog } from "../../state/view";
import { Button } from "../../ui/Button";
import { Fold } from "../../ui/Fold";
import { Section } from "../../ui/Section";
import { Setting } from "../../ui/Setting";
import { DesktopSection } from "../desktop/DesktopSection";
import { DoctorDialog } from "../doctor/DoctorDialog";
import { AmplifierSection } from "../home/Amplifiers";
import { MqttSettings } from "../home/MqttSettings";
import { SoundServerSection } from "../sound-server/SoundServerSection";
import { CalibrationWizard } from "../tuning/CalibrationWizard";
import { CorrectionSettings } from "./CorrectionSettings";

export function SettingsScreen(): ReactNode {
  const version = useAppState((state) => state.version);
  const hasMixer = useHasMixer();
  const hasSeveral = usePossibleMembers().length > 1;
  return (
    <>
      <DesktopSection />
      {hasMixer && hasSeveral && (
        <Section title="Tuning">
          <div className="card">
            <Setting
              title="Do rooms echo each other?"
              hint="Amplifiers, TVs and Bluetooth hold sound back. A microphone finds by how much, how loud each room is, and what is wired backwards."
            >
              <Button onPress={() => openDialog(<CalibrationWizard />)}>
                <Mic />
                Tune with a microphone
              </Button>
            </Setting>
          </div>
        </Section>
      )}
      <AmplifierSection />
      <Section title="Troubleshooting">
        <div className="card">
          <Setting
            title="No sound, or bad sound?"
            hint="The doctor follows the sound from the server to each speaker, says what is in its way, and offers the fix."
          >
            <Button onPress={() => openDialog(<DoctorDialog />)}>
              <Stethoscope />
              Run the doctor
            </Button>
          </Setting>
        </div>
      </Section>
      {hasMixer && <SoundServerSection />}
      <Fold id="home-assistant" title="Home Assistant">
        <MqttSettings />
      </Fold>
      <Fold id="advanced" title="Advanced">
        <CorrectionSettings />
      </Fold>
      <Section title="About">
        <div className="card">
          <Setting
            title={`Roomtone ${version}`}
            hint="Turns every audio output of this computer into a room. Works with Sendspin."
          />
        </div>
      </Section>
    </>
  );
}
