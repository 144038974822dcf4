import { soakKills } from "@heapworks/tooling/soak";
import { lockKills } from "./kills";

for (const name of ["Mutex", "RwLock"]) soakKills(name, 1000, (options) => lockKills(name, options));
