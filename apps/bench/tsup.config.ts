import { programPreset } from "../../tooling/build/src/presets.js";
import { swapQueues } from "./src/swap-queues.js";

export default { ...programPreset(["src/{main,contender,worker}.ts"]), onSuccess: swapQueues };
