/// <reference path="./lua.d.ts" />
import byItem from "./commands/by-item.lua";
import clear from "./commands/clear.lua";
import close from "./commands/close.lua";
import count from "./commands/count.lua";
import destroy from "./commands/destroy.lua";
import enqueue from "./commands/enqueue.lua";
import exchange from "./commands/exchange.lua";
import list from "./commands/list.lua";
import listFailures from "./commands/list-failures.lua";
import open from "./commands/open.lua";
import peek from "./commands/peek.lua";
import pickFailures from "./commands/pick-failures.lua";
import renew from "./commands/renew.lua";
import retry from "./commands/retry.lua";
import status from "./commands/status.lua";

/** Each script as the server gets it, and its SHA-1. */
export const SCRIPTS = {
  byItem,
  clear,
  close,
  count,
  destroy,
  enqueue,
  exchange,
  list,
  listFailures,
  open,
  peek,
  pickFailures,
  renew,
  retry,
  status,
};

export type ScriptName = keyof typeof SCRIPTS;
