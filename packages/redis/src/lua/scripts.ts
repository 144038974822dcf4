/// <reference path="./lua.d.ts" />
import bell from "./bell.lua";
import byItem from "./by-item.lua";
import clear from "./clear.lua";
import close from "./close.lua";
import destroy from "./destroy.lua";
import enqueue from "./enqueue.lua";
import entries from "./entries.lua";
import exchange from "./exchange.lua";
import keys from "./keys.lua";
import leases from "./leases.lua";
import list from "./list.lua";
import listFailures from "./list-failures.lua";
import look from "./look.lua";
import open from "./open.lua";
import renew from "./renew.lua";
import retry from "./retry.lua";
import search from "./search.lua";
import step from "./step.lua";

const STEPS = { byItem, clear, close, destroy, enqueue, exchange, list, listFailures, look, renew, retry };

export type ScriptName = keyof typeof STEPS | "open";

/** Returns a whole script. Scripts cannot import, so each starts with the files that they share. */
export function sourceOf(name: ScriptName): string {
  if (name === "open") return keys + open;
  // Only what adds items is refused when the server is full, so that consumers can still empty it.
  const flags = name === "enqueue" ? "" : "#!lua flags=allow-oom\n";
  return flags + keys + entries + search + leases + bell + step + STEPS[name];
}

/** Returns a queue's keys, in the order of keys.lua. The name is their hash tag, which keeps them on one shard. */
export function keysOf(name: string): string[] {
  const tag = name.replace(/[^\w.:-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const parts = ["meta", "ready", "delayed", "index", "leases", "leased", "failures", "receipts", "bell"];
  return parts.map((part) => `heapworks:{${tag}}:${part}`);
}
