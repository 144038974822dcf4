import type { Path } from "./a-star.js";
import { type Grid, isWall } from "./grid.js";

/** Draws a path from S to G. A map wider than `columns` is shrunk, each character showing a block of cells. */
export function draw(grid: Grid, path: Path, columns: number): string {
  const across = Math.ceil(grid.width / columns);
  // A character is about twice as tall as it is wide.
  const down = across === 1 ? 1 : 2 * across;
  const picture = Array.from({ length: Math.ceil(grid.height / down) }, (_, row) =>
    Array.from({ length: Math.ceil(grid.width / across) }, (_, column): string => {
      const block = grid.rows
        .slice(row * down, (row + 1) * down)
        .flatMap((cells) => [...cells.slice(column * across, (column + 1) * across)]);
      return " ░▒▓"[Math.round((3 * block.filter(isWall).length) / block.length)];
    }),
  );
  const mark = ({ x, y }: Path["cells"][number], sign: string): void => {
    picture[Math.floor(y / down)][Math.floor(x / across)] = sign;
  };
  for (const cell of path.cells) mark(cell, "•");
  mark(path.cells[0], "S");
  mark(path.cells[path.cells.length - 1], "G");
  return picture.map((row) => row.join("")).join("\n");
}
