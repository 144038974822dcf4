/**
 * A hash set and a hash map that threads share.
 * @module @heapworks/concurrent-set
 */
export { type ErrorCode, hasCode } from "@heapworks/checks";
export type {
  AttachOptions,
  BuiltInTypes,
  Codec,
  InputOf,
  TypeFor,
  ValueOf,
  ValueType,
} from "@heapworks/shared-memory";
export { enrol, type SuperviseOptions, supervise, withoutBlocking } from "@heapworks/shared-memory";
export { ConcurrentHashMap, type ConcurrentHashMapOptions, type MapAttachOptions } from "./concurrent-hash-map.js";
export { ConcurrentHashSet, type ConcurrentHashSetOptions } from "./concurrent-hash-set.js";
