import { programPreset } from "../../tooling/build/src/presets.js";

export default programPreset(["src/*.ts"]);
