import { soakKills } from "@heapworks/testing/soak";
import { lockKills } from "./kills";

for (const name of ["Mutex", "RwLock"]) soakKills(name, 1000, (options) => lockKills(name, options));
