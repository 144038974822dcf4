// For sibling packages only. Any release may change it.
export { attachRegion, checkRegion, createRegion, MAX_BUFFER_BYTES, type Region, wholeLines } from "./header.js";
export {
  holderOf,
  releaseStepLock,
  renewStepLock,
  stepOf,
  takeOverStepLock,
  tryStepLock,
  yieldToWaiter,
} from "./locks/step-lock.js";
export { type IsDead, RECOVERY, type Recovery } from "./recovery/recovery.js";
export { perThread } from "./threads/per-thread.js";
export { Roster, rosterWords } from "./threads/roster.js";
export { type ThisThread, thisThread } from "./threads/this-thread.js";
export { backOff, block, persist, spinWait } from "./waiting/blocking.js";
export { SharedWaitLine } from "./waiting/shared-wait-line.js";
export { Signal } from "./waiting/signal.js";
export { checkLockTimeout, Stall } from "./waiting/stall.js";
