import { soakKills } from "@heapworks/testing/soak";
import { jobKills, queueKills } from "./kills";
import { SHARED } from "./subjects";

for (const subject of SHARED) soakKills(subject.name, 2500, (options) => queueKills(subject, options));
for (const subject of SHARED) soakKills(`${subject.name} under onLost`, 1000, (options) => jobKills(subject, options));
