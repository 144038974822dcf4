// The other thread of a contender. It sets up one job, then does it once for each message.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { PAYLOAD_JOBS } from "./suites/payloads.js";
import { QUEUE_JOBS } from "./suites/queue-jobs.js";
import { SET_JOBS } from "./suites/set-jobs.js";

const port = parentPort as MessagePort;
const { job, buffer } = workerData as { job: keyof typeof JOBS; buffer: SharedArrayBuffer };
const JOBS = { ...QUEUE_JOBS, ...PAYLOAD_JOBS, ...SET_JOBS };

port.on("message", JOBS[job](buffer, port));
