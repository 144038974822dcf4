export interface Job {
  id: number;
  urgent: boolean;
  limit: number;
}

/** Every sixth job is urgent. */
export const JOBS: Job[] = Array.from({ length: 24 }, (_, index) => {
  const id = index + 1;
  return { id, urgent: id % 6 === 0, limit: id * 100_000 };
});

/** Does a job, and returns a line that reports it. */
export function runJob({ id, urgent, limit }: Job): string {
  return `job ${id}${urgent ? " (urgent)" : ""}: ${countPrimes(limit)} primes up to ${limit}`;
}

function countPrimes(limit: number): number {
  const composite = new Uint8Array(limit + 1);
  let primes = 0;
  for (let n = 2; n <= limit; n++) {
    if (composite[n]) continue;
    primes++;
    for (let multiple = n * n; multiple <= limit; multiple += n) composite[multiple] = 1;
  }
  return primes;
}
