import { parentPort, workerData } from "node:worker_threads";
import { Mutex } from "@heapworks/shared-memory";

Mutex.attach(workerData).lockSync();
parentPort.postMessage("held");
setInterval(() => {}, 1000);
