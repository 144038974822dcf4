/** A map as rows of Moving AI terrain letters. (0, 0) is the top left, and cell number y * width + x is at (x, y). */
export interface Grid {
  width: number;
  height: number;
  rows: string[];
}

/** A path to find, between two cell numbers. */
export interface Problem {
  start: number;
  goal: number;
  /** The published length, how far its digits leave it open, and the line of the file that gave it. */
  published?: { length: number; tolerance: number; line: number };
}

/** The eight moves, as [dx, dy, cost]. */
export const MOVES: readonly (readonly [number, number, number])[] = [
  [1, 0, 1],
  [0, 1, 1],
  [-1, 0, 1],
  [0, -1, 1],
  [1, 1, Math.SQRT2],
  [-1, 1, Math.SQRT2],
  [-1, -1, Math.SQRT2],
  [1, -1, Math.SQRT2],
];

export function isWall(terrain: string | undefined): boolean {
  return terrain === undefined || "@OT".includes(terrain);
}

/** Whether a move is legal. Water cannot be entered from land, and a diagonal needs both cells beside it. */
export function canMove({ rows }: Grid, x: number, y: number, dx: number, dy: number): boolean {
  const from = rows[y][x];
  const passes = (terrain: string | undefined): boolean => !isWall(terrain) && (terrain !== "W" || from === "W");
  return !isWall(from) && passes(rows[y + dy]?.[x + dx]) && passes(rows[y][x + dx]) && passes(rows[y + dy][x]);
}

/** The length of the shortest path across open ground, which never overestimates. */
export function octileDistance(dx: number, dy: number): number {
  return (Math.abs(dx) + Math.abs(dy)) * Math.SQRT1_2 + Math.abs(Math.abs(dx) - Math.abs(dy)) * (1 - Math.SQRT1_2);
}
