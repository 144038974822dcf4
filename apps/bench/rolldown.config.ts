import { programs } from "../../private/tooling/src/bundles.js";
import { swapQueues } from "./src/swap-queues.js";

export default {
  ...programs(import.meta.dirname, ["main", "contender", "worker"]),
  plugins: [{ name: "swap-queues", writeBundle: swapQueues }],
};
