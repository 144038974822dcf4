import { packagesAndExamples } from "./private/tooling/src/bundles.js";

export default packagesAndExamples();
