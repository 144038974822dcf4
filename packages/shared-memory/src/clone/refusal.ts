import { codedError } from "@heapworks/checks";

/** A message shows this many steps at each end of a long path. */
const STEPS_SHOWN = 8;

/** Why a value cannot be copied. It is thrown through the writer's calls, and each container adds its step. */
export class Refusal {
  private readonly problem: string;
  /** From the innermost container out. */
  private readonly steps: { container: unknown; step: string }[] = [];

  /** `value` is what was refused, and `problem` ends a sentence about it. */
  constructor(value: unknown, problem: string) {
    this.problem = problem;
    this.steps.push({ container: value, step: "" });
  }

  /** Returns `error`, having noted where it was met if it is a refusal. */
  static at(error: unknown, container: object, step: string): unknown {
    if (error instanceof Refusal) error.steps.push({ container, step });
    return error;
  }

  /** `root` is what the caller calls the whole value. */
  toError(call: string, root: string): Error {
    const seen = new Set<unknown>();
    const path: string[] = [];
    let { problem } = this;
    // The writer may have gone round a cycle a few times before it noticed.
    for (const { container, step } of this.steps.reverse()) {
      if (seen.has(container)) {
        problem = "refers to an object that contains it; break the cycle";
        break;
      }
      seen.add(container);
      path.push(step);
    }
    if (path.length > 3 * STEPS_SHOWN) path.splice(STEPS_SHOWN, path.length - 2 * STEPS_SHOWN, "…");
    return codedError("ERR_INVALID_ARGUMENT", call, `${root}${path.join("")} ${problem}`);
  }
}

export function cannotCopy(value: unknown, what: string): Refusal {
  return new Refusal(value, `is ${what}, which cannot be copied to another thread; leave it out, or use a codec`);
}

export function stepTo(key: string): string {
  return /^[A-Za-z_$][\w$]{0,39}$/.test(key) ? `.${key}` : `[${JSON.stringify(key.slice(0, 40))}]`;
}
