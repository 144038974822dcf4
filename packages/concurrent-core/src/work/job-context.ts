/** What a job is called with. */
export interface JobContext {
  /**
   * Aborts when the job is given up. It is made when it is first read, so take it by name: spreading the context leaves
   * it out.
   */
  readonly signal: AbortSignal;
}

/** An `AbortController` costs more than all the rest of a job, so only a job that reads its signal gets one. */
export class LazyContext implements JobContext {
  #controller: AbortController | undefined;
  #aborted: { reason: unknown } | undefined;

  static abort(context: LazyContext, reason: unknown): void {
    context.#aborted ??= { reason };
    context.#controller?.abort(reason);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#aborted) this.#controller.abort(this.#aborted.reason);
    return this.#controller.signal;
  }
}
