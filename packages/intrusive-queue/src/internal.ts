// For sibling packages only. Any release may change it.
export { NodeQueue } from "./node-queue.js";
export type { BasicPriorityQueue } from "./priority-queue.js";
export { SLOT, type Slotted } from "./priority-queue-node.js";
export { refuseEmpty, refuseFrozen, refuseMissing } from "./refusals.js";
export { entriesOf, itemsOf, slotsWhere } from "./slots.js";
