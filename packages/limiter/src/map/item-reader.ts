const DONE: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** Reads a source as `for await` would, but a wait for its next item can be broken off, and items are not awaited. */
export class ItemReader<T> {
  readonly isAsync: boolean;
  private readonly iterator: Iterator<T> | AsyncIterator<T>;
  /** Whether the source has ended or thrown. It is not closed after either. */
  private isDone = false;
  /** It is set while the source has not answered. */
  private endRead: ((step: IteratorResult<T>) => void) | undefined = undefined;

  constructor(items: Iterable<T> | AsyncIterable<T>) {
    this.isAsync = (items as AsyncIterable<T>)[Symbol.asyncIterator] != null;
    this.iterator = this.isAsync
      ? (items as AsyncIterable<T>)[Symbol.asyncIterator]()
      : (items as Iterable<T>)[Symbol.iterator]();
  }

  next(): IteratorResult<T> {
    this.isDone = true;
    const step = this.iterator.next() as IteratorResult<T>;
    this.isDone = Boolean(step.done);
    return step;
  }

  nextAsync(): Promise<IteratorResult<T>> {
    return new Promise((resolve, reject) => {
      this.endRead = resolve;
      void this.readInto(resolve, reject);
    });
  }

  /** Ends a wait for an item as if there were no more. */
  interrupt(): void {
    this.endRead?.(DONE);
  }

  /** Closes a source that has not ended. A generator answers only after its pending read, which is not waited for. */
  async close(): Promise<void> {
    if (this.isDone) return;
    const closing = Promise.resolve(this.iterator.return?.());
    if (this.endRead) closing.catch(() => {});
    else await closing;
  }

  private async readInto(resolve: (step: IteratorResult<T>) => void, reject: (error: unknown) => void): Promise<void> {
    try {
      const step = await this.iterator.next();
      if (step.done) this.isDone = true;
      resolve(step);
    } catch (error) {
      this.isDone = true;
      reject(error);
    }
    this.endRead = undefined;
  }
}
