/*
 * Every message between a handle and the scripts. A request sends two strings and gets one back, which costs the
 * clients much less than arrays would. `lua/lib/wire.lua` explains the constants, `lua/lib/request.lua` the header and
 * the state, and each file of `lua/commands` its own body and result. A constant with no type
 * annotation is in `wire.lua` too, and a test compares the two.
 */
import { Reader, Writer } from "./server/bytes.js";

// The status of a reply. Unless it is DONE, the handle sends the request again; after EXPIRED, only a few times.
export const DONE = 0;
export const EXPIRED = 2;

// The conditions that a handle may wait for, as bits.
export const ITEM = 1;
export const ROOM = 2;
export const IDLE = 4;
export const DRAINED = 8;
export const FINISHED = 16;
// What else the conditions of a reply may say.
export const SLEEPS = 32;
export const HELD_BACK = 64;
export const ALONE = 128;
export const MET_SUSPECT = 256;

const YES = "y";

// What became of an item in `enqueue`. Any other was a duplicate.
export const ADDED = "a";
export const FULL = "f";
export const CLOSED = "c";

// What `byItem` does.
export const FIND = 0;
export const REMOVE = 1;
export const MOVE = 2;
export const READ_PRIORITY = 3;

// The verdicts that end a lease in `exchange`.
export const DROP = 0;
export const GIVE_BACK = 1;
export const FAIL = 2;
export const RETRY = 3;
/** In place of `maxDeliveries`, for a lease whose lapse is not counted against the item. */
export const UNCOUNTED = 0;

// The flags of `exchange`.
export const ASKS = 1;
export const WOKEN = 2;
export const BUSY = 4;
export const IMPATIENT = 8;
export const RESTING = 16;

// What `clear` deletes.
export const ALL_ITEMS = "";
export const ALL_FAILURES = "failures";

/** The part of a cursor that has passed every entry. */
const AT_END = 3;

/** The most items or leases in one request. */
export const BATCH = 500;
/** A request takes no more items once it has this many bytes. */
export const REQUEST_BYTES: number = 1_048_576;
const LEASES_PER_REQUEST = 512;
/** The bytes of an entry before its item. */
export const HEAD_BYTES = 16;
/** The milliseconds for which the server keeps the receipt of an expired request. */
export const RECEIPT_TIME = 600_000;

/** The consumer group of the sleepers. */
export const GROUP = "sleepers";
/** The milliseconds after which a waiter looks by itself, unless it is one of many sleepers. */
export const LOOK_TIME = 3000;

/** The ending of a queue that was closed with no error. */
export const PLAIN_ENDING: string = "closed";

// Offsets from 0 into the head that `lua/lib/entries.lua` describes.
const DELIVERIES_OFFSET: number = 6;
const PRIORITY_OFFSET: number = 8;
const FLOAT64_BYTES: number = 8;
const UINT16_BYTES: number = 2;
/** About what a small item takes in a request. A writer grows if it must. */
const USUAL_OFFER_BYTES: number = 80;

export function deliveriesOf(entry: Buffer): number {
  return entry.readUInt16BE(DELIVERIES_OFFSET);
}

export function priorityOf(entry: Buffer): number {
  return entry.readDoubleBE(PRIORITY_OFFSET);
}

/** What the first `open` of a queue stores. */
type StoredSettings = Record<"id" | "kind" | "type" | "order" | "maxSize", string>;

export function writeOpen(settings: StoredSettings): string[] {
  return Object.entries(settings).flat();
}

export function readOpen(bytes: Buffer): { serverTime: number; stored: StoredSettings } {
  const reply = new Reader(bytes);
  const serverTime = reply.float64();
  return {
    serverTime,
    stored: { id: reply.text(), kind: reply.text(), type: reply.text(), order: reply.text(), maxSize: reply.text() },
  };
}

/** `ids` is the queue's id and then the handle's. */
export function writeHeader(ids: Buffer, serial: number, expiry: number, wants: number): Buffer {
  return new Writer(ids.length + 3 * FLOAT64_BYTES).bytes(ids).float64(serial).float64(expiry).float64(wants).end();
}

export function readStatus(bytes: Buffer): { status: number; serverTime: number; rest: Reader } {
  const rest = new Reader(bytes);
  return { status: rest.float64(), serverTime: rest.float64(), rest };
}

/** The state of the queue after a request, and the command's own result. */
export interface Reply {
  /** That of the request. */
  serial: number;
  /** The conditions that hold. */
  holds: number;
  /** How many notifications the queue has sent. */
  notifications: number;
  size: number;
  /** If the handle must wait, the milliseconds until it should look again. */
  nextChange: number;
  /** Empty while the queue is open; then `PLAIN_ENDING`, or an error as text. */
  ending: string;
  /** Empty, or the error that kept the script from waking idle consumers. */
  trouble: string;
  result: Reader;
}

export function readReply(serial: number, rest: Reader): Reply {
  return {
    serial,
    holds: rest.float64(),
    notifications: rest.float64(),
    size: rest.float64(),
    nextChange: rest.float64(),
    ending: rest.text(),
    trouble: rest.text(),
    result: rest,
  };
}

export function readYes({ result }: Reply): boolean {
  return result.letter() === YES;
}

/** An item to add. */
export interface Offer {
  bytes: Buffer;
  priority: number;
  delay: number;
  isUnique: boolean;
}

export function writeEnqueue(offers: readonly Offer[]): Buffer {
  const body = new Writer(USUAL_OFFER_BYTES * offers.length).byte(+offers.some((offer) => offer.isUnique));
  for (const { bytes, priority, delay, isUnique } of offers) {
    body.float64(delay).byte(+isUnique);
    body.uint32(FLOAT64_BYTES + bytes.length);
    body.float64(priority).bytes(bytes);
  }
  return body.end();
}

/** Returns what became of each offer, a letter each. */
export function readEnqueue({ result }: Reply): string {
  return result.restAsText();
}

/** An entry that this handle holds, and the number of its lease. */
export interface Job {
  lease: number;
  /** How many of its attempts have failed. */
  retries: number;
  entry: Buffer;
}

/** The error of a FAIL, as `work/failure-text.ts` writes it. */
export interface FailureTexts {
  full: string;
  /** What is stored once the server is at its `maxmemory`. */
  brief: string;
}

export interface Verdict {
  lease: number;
  kind: typeof DROP | typeof GIVE_BACK | typeof FAIL | typeof RETRY;
  delay?: number;
  errorTexts?: FailureTexts;
}

/** What one `exchange` asks for. */
export interface Exchange {
  flags: number;
  /** The leases whose jobs are done, and were never retried. */
  completed: readonly number[];
  verdicts: readonly Verdict[];
  /** For each job that is wanted, its `maxDeliveries` or `UNCOUNTED`. */
  limits: readonly number[];
}

export function writeExchange(leaseTime: number, { flags, completed, verdicts, limits }: Exchange): Buffer {
  const body = new Writer()
    .byte(flags)
    .float64(leaseTime)
    .uint32(FLOAT64_BYTES * completed.length);
  for (const lease of completed) body.float64(lease);
  body.uint32(UINT16_BYTES * limits.length);
  for (const limit of limits) body.uint16(limit);
  for (const { lease, kind, delay = 0, errorTexts: { full = "", brief = "" } = {} } of verdicts)
    body.float64(lease).byte(kind).float64(delay).sized(Buffer.from(full)).sized(Buffer.from(brief));
  return body.end();
}

export interface ExchangeReply extends Reply {
  /** For each verdict, whether its lease was still held. */
  held: boolean[];
  /** The jobs, each at the position of the limit that asked for it. */
  jobs: (Job | undefined)[];
}

export function readExchange(reply: Reply, { verdicts }: Exchange): ExchangeReply {
  const { result, serial } = reply;
  const held = verdicts.map(() => readYes(reply));
  const jobs: ExchangeReply["jobs"] = [];
  while (result.hasMore) {
    const position = result.uint16();
    jobs[position] = {
      lease: serial * LEASES_PER_REQUEST + position,
      retries: result.float64(),
      entry: result.sized(),
    };
  }
  return { ...reply, held, jobs };
}

export function writeRenew(leaseTime: number, leases: readonly number[]): Buffer {
  return writeNumbers([leaseTime, ...leases]);
}

/** Returns the leases that had ended. */
export function readRenew({ result }: Reply): number[] {
  const ended: number[] = [];
  while (result.hasMore) ended.push(result.float64());
  return ended;
}

export type ItemAction = typeof FIND | typeof REMOVE | typeof MOVE | typeof READ_PRIORITY;

export function writeByItem(action: ItemAction, priority: number, item: Buffer): Buffer {
  return new Writer().byte(action).float64(priority).sized(item).end();
}

/** Returns the priority that the item had, if there was a copy. */
export function readByItem(reply: Reply): number | undefined {
  return readYes(reply) ? priorityOf(reply.result.sized()) : undefined;
}

export function readPeek({ result }: Reply): Buffer | undefined {
  return readAllSized(result)[0];
}

/** How many items a queue on Redis had in each state, at one moment. */
export interface RedisQueueCounts {
  /** Those that a consumer could take. */
  ready: number;
  /** Those whose delay has not ended. */
  delayed: number;
  /** Those that are leased to a consumer. */
  inProgress: number;
  /** Those in `failures()`. */
  failed: number;
}

export function readCount({ result }: Reply): RedisQueueCounts {
  return { ready: result.float64(), delayed: result.float64(), inProgress: result.float64(), failed: result.float64() };
}

export type Cursor = [part: number, score: number, arrival: number];

/** With no cursor, the list starts. */
export function writeList(cursor: Cursor | undefined): Buffer {
  return writeNumbers(cursor ?? []);
}

/** `next` is `undefined` after the last page. */
export function readList({ result }: Reply): { next: Cursor | undefined; entries: Buffer[] } {
  const [part, score, arrival] = [result.float64(), result.float64(), result.float64()];
  return { next: part === AT_END ? undefined : [part, score, arrival], entries: readAllSized(result) };
}

export function writeListFailures(first: number, most: number): Buffer {
  return writeNumbers([first, most]);
}

export interface StoredFailure {
  /** The entry and the error together, as stored. */
  record: Buffer;
  entry: Buffer;
  errorText: string;
}

export function readListFailures({ result }: Reply): { total: number; page: StoredFailure[] } {
  const total = result.float64();
  const page = readAllSized(result).map((bytes) => {
    const record = new Reader(bytes);
    return { record: bytes, entry: record.sized(), errorText: record.restAsText() };
  });
  return { total, page };
}

export function writeRetry(most: number): Buffer {
  return writeNumbers([most]);
}

export function readRetry({ result }: Reply): { queued: number; left: number } {
  return { queued: result.float64(), left: result.float64() };
}

/** A failure's record, and where in the list it is thought to be. */
export interface ChosenFailure {
  position: number;
  record: Buffer;
}

export function writePickFailures(isRetry: boolean, picks: readonly ChosenFailure[]): Buffer {
  const body = new Writer().byte(+isRetry);
  for (const { position, record } of picks) body.float64(position).sized(record);
  return body.end();
}

export function readPickFailures({ result }: Reply): { done: number; found: number } {
  return { done: result.float64(), found: result.float64() };
}

function writeNumbers(values: readonly number[]): Buffer {
  return values.reduce((body, value) => body.float64(value), new Writer()).end();
}

function readAllSized(reader: Reader): Buffer[] {
  const all: Buffer[] = [];
  while (reader.hasMore) all.push(reader.sized());
  return all;
}
