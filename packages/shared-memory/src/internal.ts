// For sibling packages only. Any release may change it.
export { optionalEncoderFor, optionalTypeName } from "./clone/clone-encoder.js";
export {
  attachRegion,
  checkRegion,
  createRegion,
  MAX_BUFFER_BYTES,
  type Region,
  reserveBuffer,
  wholeBlocks,
} from "./header.js";
export {
  holderOf,
  holdIdOf,
  RENEW_EVERY,
  releaseSpinLock,
  renewSpinLock,
  takeOverSpinLock,
  trySpinLock,
  yieldToWaiter,
} from "./locks/spin-lock.js";
export { type IsDead, type OnLost, RECOVERY, type Recovery } from "./recovery/recovery.js";
export { perThread } from "./threads/per-thread.js";
export { type ThisThread, thisThread } from "./threads/this-thread.js";
export { ThreadCount } from "./threads/thread-count.js";
export { registryWords, ThreadRegistry } from "./threads/thread-registry.js";
export { backOff, blockUntil, persist, spinWait } from "./waiting/blocking.js";
export { checkPatience, neverGivingUp, patienceOfThread } from "./waiting/patience.js";
export { SharedWaitLine } from "./waiting/shared-wait-line.js";
export { Signal } from "./waiting/signal.js";
export { checkLockTimeout, Watchdog } from "./waiting/watchdog.js";
