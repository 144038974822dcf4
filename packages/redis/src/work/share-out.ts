import { DROP, FAIL, GIVE_BACK, type Job, priorityOf, type Verdict } from "../wire-format.js";
import { failureToTexts } from "./failure-text.js";
import type { Items } from "./items.js";
import type { Leases } from "./leases.js";
import type { Taker } from "./takers.js";

type Settling = Verdict & { settle?: (isHeld: boolean) => void };

/** Gives each job to the taker at its position in `owners`, or back to the queue if that has gone. */
export async function shareOut<T>(
  leases: Leases,
  items: Items<T>,
  owners: readonly Taker<T>[],
  jobs: readonly (Job | undefined)[],
): Promise<void> {
  const leased = new Map<Taker<T>, Job[]>();
  const verdicts: Settling[] = [];
  jobs.forEach((job, position) => {
    const taker = owners[position];
    if (!job) return;
    if (taker.wait.isOver) verdicts.push({ lease: job.lease, kind: GIVE_BACK });
    else if (taker.mode === "keep") verdicts.push(handOver(items, taker, job));
    else {
      leases.inWork.set(job.lease, job);
      leased.get(taker)?.push(job) ?? leased.set(taker, [job]);
    }
  });
  for (const [taker, own] of leased) taker.wait.resolve({ jobs: own });
  if (verdicts.length === 0) return;
  // With no answer, a lease may have ended. Its taker gets the item, which may then come twice, but is not lost.
  const held = await leases.exchange("dequeue", { flags: 0, completed: [], verdicts, limits: [] }).then(
    (reply) => reply.held,
    () => verdicts.map(() => true),
  );
  for (const [i, verdict] of verdicts.entries()) verdict.settle?.(held[i]);
}

/** An item is handed over by ending its lease, and only once it is safely here. */
function handOver<T>(items: Items<T>, { wait }: Taker<T>, { lease, entry }: Job): Settling {
  wait.commit();
  const settleBy = (settle: () => void) => (isHeld: boolean) => (isHeld ? settle() : wait.notYet());
  try {
    const item = items.decode(wait.call, entry);
    return { lease, kind: DROP, settle: settleBy(() => wait.resolve({ kept: [item, priorityOf(entry)] })) };
  } catch (error) {
    return { lease, kind: FAIL, errorTexts: failureToTexts(error), settle: settleBy(() => wait.reject(error)) };
  }
}
