/**
 * Locks, gates and counters that threads share, and recovery from a terminated worker.
 * @module @heapworks/shared-memory
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type {
  AttachOptions,
  BuiltInTypes,
  Codec,
  InputOf,
  SyncWaitOptions,
  TypeFor,
  ValueOf,
  ValueType,
  WaitOptions,
} from "@heapworks/concurrent-core";
export { Cooldown, type CooldownOptions } from "./gates/cooldown.js";
export { CyclicCounter, type CyclicCounterOptions } from "./gates/cyclic-counter.js";
export { Once } from "./gates/once.js";
export type { LockOptions, SyncLockOptions } from "./locks/lock-mode.js";
export { Mutex } from "./locks/mutex.js";
export { RwLock } from "./locks/rw-lock.js";
export { type SuperviseOptions, supervise } from "./recovery/supervise.js";
export { enrol } from "./recovery/web-locks.js";
export { withoutBlocking } from "./waiting/without-blocking.js";
