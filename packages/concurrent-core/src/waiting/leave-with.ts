/** The `throw` of an async iterator, which `yield*` needs. It leaves as `return` does, and then fails with `error`. */
export async function leaveWith(iterator: AsyncIterator<unknown>, error: unknown): Promise<never> {
  // As in a loop whose body throws, an error in closing is dropped.
  await iterator.return?.().catch(() => {});
  throw error;
}
