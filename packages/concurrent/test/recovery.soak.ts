import { soakKills } from "@heapworks/tooling/soak";
import { queueKills } from "./kills";
import { SHARED } from "./subjects";

for (const subject of SHARED) soakKills(subject.name, 2500, (options) => queueKills(subject, options));
