/*
 * Items are numbered in order of arrival. A number, or ticket, goes up by ONE_TICKET, which leaves bit 0 free for a
 * flag. It wraps at 2^32, so tickets are only ever compared by their difference.
 */
const FLAG = 1;
const FLAG_BITS = 1;
export const ONE_TICKET = 2;

/** The flag of TAIL: the queue is closed. */
export const CLOSED = 1;
/** The flag of HEAD: a producer has found the queue full. */
export const FOUND_FULL = 1;
/** The flag of a stamp: the ticket was a dead producer's, and has no item. */
export const VOID = 1;

/** The top two bits of a ticket say which quarter of the 2^32 numbers it is in. */
const QUARTER_SHIFT = 30;
export const QUARTERS = 4;

export function withoutFlag(ticket: number): number {
  return ticket & ~FLAG;
}

/** The number of items from one ticket to another, whatever their flags. It is negative if `to` is the earlier. */
export function ticketsBetween(from: number, to: number): number {
  return ((to & ~FLAG) - (from & ~FLAG)) >> FLAG_BITS;
}

/** The number of items before `ticket` since the numbers last wrapped. */
export function ordinalOf(ticket: number): number {
  return ticket >>> FLAG_BITS;
}

export function quarterOf(ticket: number): number {
  return ticket >>> QUARTER_SHIFT;
}

export function isClosed(tail: number): boolean {
  return (tail & CLOSED) !== 0;
}

/** The cells of a ring: the least power of two that is at least `maxSize`. */
export function cellsFor(maxSize: number): number {
  return 2 ** (32 - Math.clz32(maxSize - 1));
}
