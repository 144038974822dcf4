import { readFileSync } from "node:fs";
import { type DefaultTheme, defineConfig } from "vitepress";

const pages = (text: string, links: Record<string, string>): DefaultTheme.SidebarItem => ({
  text,
  items: Object.entries(links).map(([link, text]) => ({ text, link })),
});

// TypeDoc writes it.
const reference = JSON.parse(readFileSync(new URL("../pages/reference/typedoc-sidebar.json", import.meta.url), "utf8"));

export default defineConfig({
  title: "Heapworks",
  description: "Fast, safe collections for hot loops and for threads",
  srcDir: "pages",
  // An empty icon keeps the browser from asking for one.
  head: [["link", { rel: "icon", href: "data:," }]],
  // The search index is one large chunk, which loads only when a search opens.
  vite: { build: { chunkSizeWarningLimit: 2000 } },
  themeConfig: {
    search: { provider: "local" },
    outline: [2, 3],
    nav: [
      { text: "Guide", link: "/" },
      { text: "Benchmarks", link: "/benchmarks" },
      { text: "Reference", link: "/reference/" },
    ],
    sidebar: {
      "/reference/": reference,
      "/": [
        pages("Start", { "/": "Getting started", "/choosing": "Which collection?" }),
        pages("Guides", {
          "/guide/heaps": "Heaps",
          "/guide/priority-queues": "Priority queues",
          "/guide/async-queues": "Async queues",
          "/guide/work-queues": "Work queues",
          "/guide/threads": "Threads",
          "/guide/shared-collections": "Shared queues, sets and maps",
          "/guide/weighted-random": "Weighted random",
          "/guide/saving": "Saving and restoring",
        }),
        pages("Demos", { "/demos/pathfinding": "A* on a grid", "/demos/loot": "A loot table" }),
        pages("Look-up", {
          "/from-javascript": "From other JavaScript heaps",
          "/from-csharp": "From C#",
          "/errors": "Errors and limits",
          "/benchmarks": "Benchmarks",
        }),
        pages("Contributing", { "/architecture": "Architecture", "/releasing": "Releasing" }),
      ],
    },
  },
});
