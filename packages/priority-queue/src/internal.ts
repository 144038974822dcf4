// For sibling packages only. Any release may change it.
export { Ring } from "./ring.js";
