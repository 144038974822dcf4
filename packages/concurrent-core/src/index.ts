// For the other Heapworks packages only. Any release may change it.
export { checkGlobal, hostTime, randomSeed } from "./host.js";
export { encoderFor, isCodec, typeName } from "./values/choose-encoder.js";
export { copyWords } from "./values/copy-words.js";
export { Encoder, hashWords, unmix } from "./values/encoder.js";
export type { NumberEncoder } from "./values/fixed-encoders.js";
export { floatViews } from "./values/float-views.js";
export { checkSize, type SizeLimit, sizedWords, stagingWords, suits } from "./values/sized-encoder.js";
export type { AttachOptions, BuiltInTypes, Codec, InputOf, TypeFor, ValueOf, ValueType } from "./values/value-type.js";
export { reasonOf, watchAbort } from "./waiting/abort.js";
export { Alarm } from "./waiting/alarm.js";
export { leaveWith } from "./waiting/leave-with.js";
export {
  checkSignal,
  checkTimerOption,
  checkValuesOptions,
  checkWaitOptions,
  SYNC_WAIT_OPTIONS,
  type SyncWaitOptions,
  timeoutError,
  WAIT_OPTIONS,
  type WaitOptions,
} from "./waiting/options.js";
export { type Attempt, type Blocked, BUSY, isBlocked, NOT_YET } from "./waiting/outcome.js";
export { LONGEST_TIMER, startTimer } from "./waiting/timer.js";
export { TIMER_ERROR_MS, TimerClock } from "./waiting/timer-clock.js";
export { WaitLimits } from "./waiting/wait-limits.js";
export { WaiterGroup, WaitLine } from "./waiting/wait-line.js";
export { closedError } from "./work/closed.js";
export { ERROR_TEXT_BYTES, errorFromText, errorToText } from "./work/error-text.js";
export { type JobContext, LazyContext } from "./work/job-context.js";
export { type JobSource, LIMIT, type QueueSource } from "./work/job-source.js";
export { startJobTimer, withJobTimeout } from "./work/job-timeout.js";
export { afterLoopTurn } from "./work/loop-turn.js";
export { PROCESS_OPTIONS, processJobs } from "./work/process.js";
export { TimeSlice } from "./work/time-slice.js";
export type { ProcessOptions, WorkQueue } from "./work/work-queue.js";
