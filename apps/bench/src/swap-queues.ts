// Writes copies of two real programs into `dist`, each with its own queue swapped for one of ours by the fewest edits.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

type Edit = [pattern: RegExp, replacement: string];

const importing = (name: string, from: string): Edit => [
  /^import (\w+) from '\w+queue'/m,
  `import { ${name} as $1 } from "@heapworks/${from}"`,
];

const KNN_SIZE: Edit = [/queue\.length/, "queue.size"];
const KNN_BY_NUMBER: Edit[] = [KNN_SIZE, [/\(undefined, \w+\)/, "()"], [/(queue\.push\(\{[^}]*\})/, "$1, dist"]];
const FLATBUSH: Edit = [/q\.length(\) \{[^}]*?)q\.ids\[0\]/, "q.size$1q.peek()"];

const EDITS: Record<string, Record<string, Edit[]>> = {
  "rbush-knn": {
    FlatHeap: [importing("FlatHeap", "heap-core"), ...KNN_BY_NUMBER],
    QuickHeap: [importing("QuickHeap", "heap-core"), ...KNN_BY_NUMBER],
    Heap: [importing("Heap", "heap-core"), KNN_SIZE, [/\(undefined, (\w+)\)/, "({ compare: $1 })"]],
    SimplePriorityQueue: [
      importing("SimplePriorityQueue", "priority-queue"),
      ...KNN_BY_NUMBER,
      [/queue\.push/, "queue.enqueue"],
      [/queue\.pop/g, "queue.tryDequeue"],
    ],
  },
  flatbush: {
    FlatHeap: [importing("FlatHeap", "heap-core"), FLATBUSH],
    QuickHeap: [importing("QuickHeap", "heap-core"), FLATBUSH],
  },
};

export async function swapQueues(): Promise<void> {
  const require = createRequire(`${process.cwd()}/`);
  mkdirSync("dist/programs", { recursive: true });
  for (const [program, queues] of Object.entries(EDITS)) {
    for (const [queue, edits] of Object.entries(queues)) {
      let source = readFileSync(require.resolve(program), "utf8");
      for (const [pattern, replacement] of edits) {
        if (source.search(pattern) < 0) throw new Error(`${program} has changed, and no longer matches ${pattern}`);
        source = source.replace(pattern, replacement);
      }
      writeFileSync(`dist/programs/${program}-${queue}.js`, source);
    }
  }
}
