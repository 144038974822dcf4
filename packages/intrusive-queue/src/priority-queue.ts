/**
 * The part of a priority queue that names no item: adding, and taking from the front.
 * A plain method throws where its `try` twin returns `undefined`. A call that throws changes nothing.
 */
export interface BasicPriorityQueue<T, P = number> extends Iterable<T> {
  /** The number of items. O(1). */
  readonly size: number;

  /**
   * Adds an item. O(log n).
   * @throws `ERR_INVALID_PRIORITY` for a priority that the queue cannot order, `ERR_TOO_LARGE` past 2^24 entries.
   */
  enqueue(item: T, priority: P): void;

  /**
   * Removes and returns the first item. O(log n).
   * @throws `ERR_EMPTY`
   */
  dequeue(): T;

  /** Removes and returns the first item, or `undefined` if there is none. O(log n). */
  tryDequeue(): T | undefined;

  /**
   * Removes the first item and returns `[item, priority]`. O(log n).
   * @throws `ERR_EMPTY`
   */
  dequeueEntry(): [T, P];

  /** Removes the first item and returns `[item, priority]`, or `undefined` if there is none. O(log n). */
  tryDequeueEntry(): [T, P] | undefined;

  /**
   * Returns the first item. O(1).
   * @throws `ERR_EMPTY`
   */
  peek(): T;

  /** Returns the first item, or `undefined` if there is none. O(1). */
  tryPeek(): T | undefined;

  /**
   * Returns the first `[item, priority]`. O(1).
   * @throws `ERR_EMPTY`
   */
  peekEntry(): [T, P];

  /** Returns the first `[item, priority]`, or `undefined` if there is none. O(1). */
  tryPeekEntry(): [T, P] | undefined;

  /** Removes every item. O(n). */
  clear(): void;

  /** Returns the items as a new array, in the order they would leave. O(n log n). */
  toArray(): T[];

  /** Iterates over a snapshot of the `[item, priority]` pairs, in the order they would leave. O(n log n). */
  entries(): IterableIterator<[T, P]>;

  /** Returns the items as a new array, in no particular order. O(n). */
  unordered(): T[];

  /** Dequeues an item at each step until the queue is empty, items added meanwhile included. O(log n) a step. */
  drain(): IterableIterator<T>;
}

/**
 * A priority queue that can also find, move and remove any item.
 * A plain method throws where its `try` twin returns `undefined` or `false`. A call that throws changes nothing.
 */
export interface PriorityQueue<T, P = number> extends BasicPriorityQueue<T, P> {
  /** Whether `item` is in this queue. O(1). */
  has(item: T): boolean;

  /**
   * Returns the priority of `item`. O(1).
   * @throws `ERR_NOT_FOUND`
   */
  getPriority(item: T): P;

  /** Returns the priority of `item`, or `undefined` if it is not in this queue. O(1). */
  tryGetPriority(item: T): P | undefined;

  /**
   * Moves `item` to a new priority. In a stable queue it keeps its rank of arrival among equals. O(log n).
   * @throws `ERR_NOT_FOUND`, `ERR_INVALID_PRIORITY`
   */
  updatePriority(item: T, priority: P): void;

  /**
   * Moves `item` to a new priority, and returns whether it was in this queue. O(log n).
   * @throws `ERR_INVALID_PRIORITY`
   */
  tryUpdatePriority(item: T, priority: P): boolean;

  /**
   * Removes `item`. O(log n).
   * @throws `ERR_NOT_FOUND`
   */
  remove(item: T): void;

  /** Removes `item`, and returns whether it was in this queue. O(log n). */
  tryRemove(item: T): boolean;

  /**
   * Removes the items that `predicate` accepts, and returns how many. O(n). It asks about every item, in no
   * particular order, before it removes any, so `predicate` may throw, or read or change the queue.
   * @throws `ERR_INVALID_ARGUMENT` if `predicate` is not a function, or returns a promise.
   */
  removeWhere(predicate: (item: T, priority: P) => boolean): number;

  /** Whether the queue is in order. It stops being so only if an object that `compare` reads is changed in place. O(n). */
  isValid(): boolean;
}
