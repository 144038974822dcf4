// For sibling packages only. Any release may change it.
export { attachRegion, checkRegion, createRegion, MAX_BUFFER_BYTES, type Region, wholeLines } from "./header.js";
export { checkGlobal, perThread, randomSeed } from "./host.js";
export { type IsDead, RECOVERY, type Recovery } from "./recovery/recovery.js";
export {
  holderOf,
  releaseStepLock,
  renewStepLock,
  stepOf,
  takeOverStepLock,
  tryStepLock,
  yieldToWaiter,
} from "./step-lock.js";
export { Roster, rosterWords } from "./threads/roster.js";
export { type ThisThread, thisThread } from "./threads/this-thread.js";
export { encoderFor, typeName } from "./values/choose-encoder.js";
export { type Encoder, hashWords, unmix } from "./values/encoder.js";
export type { NumberEncoder } from "./values/fixed-encoders.js";
export { sizedWords } from "./values/sized-encoder.js";
export { reasonOf, watchAbort } from "./waiting/abort.js";
export { backOff, block, persist, spinWait } from "./waiting/blocking.js";
export { checkWaitOptions, SYNC_WAIT_OPTIONS, timeoutError, WAIT_OPTIONS } from "./waiting/options.js";
export { type Attempt, type Blocked, BUSY, isBlocked, NOT_YET } from "./waiting/outcome.js";
export { SharedWaitLine } from "./waiting/shared-wait-line.js";
export { Signal } from "./waiting/signal.js";
export { checkLockTimeout, Stall } from "./waiting/stall.js";
export { LONGEST_TIMER, Party, WaitLine } from "./waiting/wait-line.js";
export { ERROR_TEXT_BYTES, errorFromText, errorToText } from "./work/error-text.js";
export { type JobSource, processJobs } from "./work/process.js";
export type { ProcessOptions, WorkQueue } from "./work/work-queue.js";
