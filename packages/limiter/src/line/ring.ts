/** A member of a doubly linked ring. Alone, it is a ring of one. It is no base class, which would slow down `run`. */
export interface Link {
  previous: Link;
  next: Link;
}

export function linkBefore(link: Link, next: Link): void {
  link.previous = next.previous;
  link.next = next;
  next.previous.next = link;
  next.previous = link;
}

export function unlink(link: Link): void {
  link.previous.next = link.next;
  link.next.previous = link.previous;
  link.previous = link.next = link;
}

/** A list, as a ring through this link, which is not one of its members. */
export class Ring<M extends Link> implements Link {
  previous: Link = this;
  next: Link = this;

  get isEmpty(): boolean {
    return this.next === this;
  }

  members(): M[] {
    const members: M[] = [];
    for (let link = this.next; link !== this; link = link.next) members.push(link as M);
    return members;
  }
}
