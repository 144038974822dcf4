// For sibling packages only. Any release may change it.
export { Fifo } from "./fifo.js";
