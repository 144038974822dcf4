// For sibling packages only. Any release may change it.
export { NodeQueue, type WritableNode } from "./node-queue.js";
export type { BasicPriorityQueue } from "./priority-queue.js";
export { refuseEmpty, refuseMissing } from "./refusals.js";
export { entriesOf, itemsOf, slotsWhere } from "./slots.js";
