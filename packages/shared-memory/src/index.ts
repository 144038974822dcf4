/**
 * Locks, gates and counters that threads share, and recovery from a terminated worker.
 * @module @heapworks/shared-memory
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export { Cooldown, type CooldownOptions } from "./cooldown.js";
export { CyclicCounter, type CyclicCounterOptions } from "./cyclic-counter.js";
export type { LockOptions, SyncLockOptions } from "./lock-mode.js";
export { Mutex } from "./mutex.js";
export { Once } from "./once.js";
export { type SuperviseOptions, supervise } from "./recovery/supervise.js";
export { enrol } from "./recovery/web-locks.js";
export { RwLock } from "./rw-lock.js";
export type { AttachOptions, BuiltInTypes, Codec, InputOf, TypeFor, ValueOf, ValueType } from "./values/value-type.js";
export type { SyncWaitOptions, WaitOptions } from "./waiting/options.js";
