import { soakKills } from "@heapworks/testing/soak";
import { tableKills } from "./kills";

for (const name of ["ConcurrentHashSet", "ConcurrentHashMap"])
  soakKills(name, 1500, (options) => tableKills(name, options));
