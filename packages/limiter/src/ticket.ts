/** A place in a limiter's line, and a link of the ring that it is in. Alone, it is a ring of one. */
export class Ticket {
  previous: Ticket = this;
  next: Ticket = this;
  /** Its priority, signed so that the least goes first. */
  readonly key: number;

  constructor(key: number) {
    this.key = key;
  }

  /** Hears that it has left the line, and that a place is reserved for it. It must run no code of the user's. */
  grant(): void {}

  /** Returns the rest of its ring. */
  others(): Ticket[] {
    const tickets: Ticket[] = [];
    for (let ticket = this.next; ticket !== this; ticket = ticket.next) tickets.push(ticket);
    return tickets;
  }

  linkBefore(next: Ticket): void {
    this.previous = next.previous;
    this.next = next;
    next.previous.next = this;
    next.previous = this;
  }

  unlink(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
  }
}
