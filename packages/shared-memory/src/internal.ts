// For sibling packages only. Any release may change it.
export { attachRegion, checkRegion, createRegion, MAX_BUFFER_BYTES, type Region, wholeLines } from "./header.js";
export { checkGlobal, perThread, randomSeed } from "./host.js";
export { releaseStepLock, renewStepLock, tryStepLock } from "./step-lock.js";
export { encoderFor, typeName } from "./values/choose-encoder.js";
export { type Encoder, hashWords, unmix } from "./values/encoder.js";
export type { NumberEncoder } from "./values/fixed-encoders.js";
export { sizedWords } from "./values/sized-encoder.js";
export { backOff, block, persist, spinWait } from "./waiting/blocking.js";
export { checkWaitOptions, SYNC_WAIT_OPTIONS, WAIT_OPTIONS } from "./waiting/options.js";
export { type Attempt, type Blocked, BUSY, isBlocked, NOT_YET } from "./waiting/outcome.js";
export { SharedWaitLine } from "./waiting/shared-wait-line.js";
export { Signal } from "./waiting/signal.js";
export { checkLockTimeout, Stall } from "./waiting/stall.js";
export { Party, WaitLine } from "./waiting/wait-line.js";
