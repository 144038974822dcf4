import {
  FastPriorityQueue,
  PriorityQueueNode,
} from "@heapworks/intrusive-queue";
import { canMove, type Grid, MOVES, octileDistance } from "./grid.js";

class Cell extends PriorityQueueNode {
  readonly neighbours: Cell[] = [];
  /**
   * The search that last reached this cell. `cost` and `previous` are
   * that search's, so nothing needs a reset.
   */
  search = 0;
  cost = Infinity;
  previous: Cell | undefined;

  constructor(
    readonly x: number,
    readonly y: number,
  ) {
    super();
  }
}

export interface Path {
  length: number;
  cells: { x: number; y: number }[];
}

/** A* over one grid, for any number of searches. */
export class Pathfinder {
  readonly #cells: Cell[];
  readonly #open = new FastPriorityQueue<Cell>();
  #search = 0;

  constructor(grid: Grid) {
    const { width, height } = grid;
    this.#cells = Array.from(
      { length: width * height },
      (_, at) => new Cell(at % width, Math.floor(at / width)),
    );
    for (const { x, y, neighbours } of this.#cells) {
      for (const [dx, dy] of MOVES) {
        if (canMove(grid, x, y, dx, dy))
          neighbours.push(this.#cells[(y + dy) * width + x + dx]);
      }
    }
  }

  /** Returns a shortest path between two cell numbers, if any. */
  find(from: number, to: number): Path | undefined {
    const open = this.#open;
    const search = ++this.#search;
    const goal = this.#cells[to];
    open.clear();
    open.enqueue(
      Object.assign(this.#cells[from], {
        search,
        cost: 0,
        previous: undefined,
      }),
      0,
    );

    while (open.size > 0) {
      const cell = open.dequeue();
      if (cell === goal) return pathTo(goal);
      for (const next of cell.neighbours) {
        const cost =
          cell.cost +
          (next.x === cell.x || next.y === cell.y ? 1 : Math.SQRT2);
        const reached = next.search === search;
        if (reached && (cost >= next.cost || !open.has(next))) continue;
        next.search = search;
        next.cost = cost;
        next.previous = cell;
        const estimate =
          cost + octileDistance(goal.x - next.x, goal.y - next.y);
        if (reached) open.updatePriority(next, estimate);
        else open.enqueue(next, estimate);
      }
    }
    return undefined;
  }

  /** Says how far the last search got with a cell. */
  stateOf(at: number): "unseen" | "queued" | "visited" {
    const cell = this.#cells[at];
    if (cell.search !== this.#search) return "unseen";
    return this.#open.has(cell) ? "queued" : "visited";
  }
}

function pathTo(goal: Cell): Path {
  const cells: Path["cells"] = [];
  for (let cell: Cell | undefined = goal; cell; cell = cell.previous)
    cells.push({ x: cell.x, y: cell.y });
  return { length: goal.cost, cells: cells.reverse() };
}
