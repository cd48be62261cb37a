import { testCardsWith } from "./with-sound-server";

testCardsWith("pulseaudio");
