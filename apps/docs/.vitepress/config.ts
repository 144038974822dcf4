import { readFileSync } from "node:fs";
import { type DefaultTheme, defineConfig } from "vitepress";
import { linkNames } from "./link-names";

const pages = (text: string, links: Record<string, string>): DefaultTheme.SidebarItem => ({
  text,
  items: Object.entries(links).map(([link, text]) => ({ text, link })),
});

// TypeDoc writes it.
const reference = JSON.parse(readFileSync(new URL("../pages/reference/typedoc-sidebar.json", import.meta.url), "utf8"));

/** Leaves the types out, since the page of each package lists them. */
const classesAndFunctions = (module: DefaultTheme.SidebarItem): DefaultTheme.SidebarItem => ({
  text: module.text,
  link: module.link,
  items: module.items
    ?.filter(({ text }) => text === "Classes" || text === "Functions")
    .flatMap(({ items }) => items ?? []),
});

const sections: DefaultTheme.SidebarItem[] = reference.map(classesAndFunctions);
const pageOfName = new Map(sections.flatMap(({ items = [] }) => items.map(({ text = "", link = "" }) => [text, link])));

// GitHub Actions sets both.
const { GITHUB_SERVER_URL = "https://github.com", GITHUB_REPOSITORY } = process.env;
const repository = GITHUB_REPOSITORY && `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}`;

export default defineConfig({
  title: "Heapworks",
  description: "Fast heaps, priority queues and work queues for JavaScript: in one loop, between threads and on Redis",
  srcDir: "pages",
  transformHead: ({ siteData }) => [["link", { rel: "icon", href: `${siteData.base}logo.svg` }]],
  markdown: {
    theme: { light: "github-light-high-contrast", dark: "github-dark-high-contrast" },
    config: (markdown) => linkNames(markdown, pageOfName),
  },
  // The search index is one large chunk, which loads only when a search opens.
  vite: { build: { chunkSizeWarningLimit: 2000 } },
  themeConfig: {
    logo: { src: "/logo.svg", alt: "" },
    search: {
      provider: "local",
      // These functions are sent to the browser as text, so they can use nothing from outside themselves.
      options: {
        miniSearch: {
          options: {
            // An error's code is one word, and also its parts; "back-pressure" is also "backpressure".
            tokenize: (text) =>
              text.split(/[^\p{L}\p{N}_-]+/u).flatMap((word) => {
                if (word.startsWith("ERR_")) return [...new Set([word, word.slice(4), ...word.slice(4).split("_")])];
                return word.includes("-") ? [...word.split("-"), word.replaceAll("-", "")] : word;
              }),
          },
          searchOptions: {
            // A code leads to its own entry. A guide explains a word that the other pages only mention.
            boostDocument: (id: string, term: string): number => {
              const code = /errors\.html#err-(.*)/.exec(id)?.[1].replaceAll("-", "_");
              if (code && (term === `err_${code}` || (term === code && code.includes("_")))) return 100;
              if (code?.split("_").includes(term)) return 4;
              return id.includes("/guide/") ? 3 : id.includes("/from-") ? 0.4 : 1;
            },
          },
        },
      },
    },
    outline: [2, 3],
    footer: {
      message: `Heapworks is free under the MIT licence.${repository ? ` <a href="${repository}">Source code</a>` : ""}`,
    },
    socialLinks: repository ? [{ icon: "github", link: repository, ariaLabel: "Source code" }] : [],
    nav: [
      { text: "Guide", link: "/getting-started" },
      { text: "Recipes", link: "/recipes/pathfinding", activeMatch: "/recipes/" },
      { text: "Benchmarks", link: "/benchmarks" },
      { text: "Reference", link: "/reference/", activeMatch: "/reference/" },
    ],
    sidebar: {
      "/reference/": sections,
      "/": [
        pages("Start", { "/getting-started": "Getting started", "/choosing": "Which collection?" }),
        pages("Guides", {
          "/guide/heaps": "Heaps",
          "/guide/priority-queues": "Priority queues",
          "/guide/limiter": "Limiter",
          "/guide/async-queues": "Async queues",
          "/guide/work-queues": "Work queues",
          "/guide/threads": "Threads",
          "/guide/shared-collections": "Shared queues",
          "/guide/sets-and-maps": "Shared sets and maps",
          "/guide/redis": "Queues on Redis",
          "/guide/weighted-random": "Weighted random",
        }),
        pages("Recipes", {
          "/recipes/pathfinding": "Dijkstra and A*",
          "/recipes/beam-search": "Beam search",
          "/recipes/simulation": "Event simulation",
          "/recipes/scheduler": "Scheduler with retry",
          "/recipes/rate-limited-api": "A rate-limited API",
          "/recipes/per-host-limit": "A limit on each host",
          "/recipes/crawler": "Crawler",
          "/recipes/worker-results": "Results and errors from workers",
          "/recipes/workflow": "A workflow whose workers may die",
          "/recipes/shared-cache": "A cache that workers share",
          "/recipes/piscina": "piscina with supervise",
          "/recipes/vite": "Vite with a worker",
          "/recipes/streams": "Node and Web streams",
          "/recipes/saving": "Saving and restoring",
          "/recipes/redis-rate-limit": "A rate limit across processes",
          "/recipes/redis-set": "A set on Redis",
        }),
        pages("Demos", {
          "/demos/pathfinding": "A* on a grid",
          "/demos/limiter": "A limiter at work",
          "/demos/loot": "A loot table",
        }),
        pages("Look-up", {
          "/from-javascript": "From other libraries",
          "/from-csharp": "From C#",
          "/hosts": "Where it runs",
          "/errors": "Errors and limits",
          "/benchmarks": "Benchmarks",
        }),
        pages("Contributing", { "/architecture": "Architecture", "/releasing": "Releasing" }),
      ],
    },
  },
});
