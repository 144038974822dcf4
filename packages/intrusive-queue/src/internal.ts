// For sibling packages only. Any release may change it.
export { AddressableQueue } from "./addressable-queue.js";
export { IntrusiveQueue } from "./intrusive-queue.js";
export { QueueFront } from "./queue-front.js";
