import type { Grid, Problem } from "./grid.js";

const ROOM = 8;

/** Makes a map of rooms with a door in every wall, so that each problem has a path. */
export function generate(width: number, height: number, count: number, random: () => number): [Grid, Problem[]] {
  const below = (limit: number): number => Math.floor(random() * limit);
  const cells = Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x): string => (x % ROOM === ROOM - 1 || y % ROOM === ROOM - 1 ? "@" : ".")),
  );
  for (let top = 0; top < height; top += ROOM) {
    for (let left = 0; left < width; left += ROOM) {
      if (left + ROOM < width) cells[top + below(Math.min(ROOM - 1, height - top))][left + ROOM - 1] = ".";
      if (top + ROOM < height) cells[top + ROOM - 1][left + below(Math.min(ROOM - 1, width - left))] = ".";
    }
  }
  const open = cells.flat().flatMap((terrain, cell) => (terrain === "." ? [cell] : []));
  const problems = Array.from({ length: count }, () => ({
    start: open[below(open.length)],
    goal: open[below(open.length)],
  }));
  return [{ width, height, rows: cells.map((row) => row.join("")) }, problems];
}
