import { programs } from "./src/bundles.js";

export default programs(import.meta.dirname, ["write-declarations"]);
