/** `setTimeout` fires at once when given more. */
export const LONGEST_TIMER = 0x7fff_ffff;

/** Calls `fire` after any number of milliseconds, or never for `Infinity`, and returns a function that cancels that. */
export function startTimer(milliseconds: number, fire: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    timer = left > LONGEST_TIMER ? setTimeout(() => wait(left - LONGEST_TIMER), LONGEST_TIMER) : setTimeout(fire, left);
  };
  if (milliseconds < Infinity) wait(milliseconds);
  return () => timer !== undefined && clearTimeout(timer);
}
