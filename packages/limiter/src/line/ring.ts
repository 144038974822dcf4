/** A link of a doubly linked ring. Alone, it is a ring of one. A ring's first link stands for the list, and is no item. */
export class Link {
  previous: Link = this;
  next: Link = this;

  get isAlone(): boolean {
    return this.next === this;
  }

  /** Returns the rest of its ring. */
  others(): Link[] {
    const links: Link[] = [];
    for (let link = this.next; link !== this; link = link.next) links.push(link);
    return links;
  }

  linkBefore(next: Link): void {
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
