import { packagePreset } from "../../tooling/build/src/presets.js";

export default packagePreset();
