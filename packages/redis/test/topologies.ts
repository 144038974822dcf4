// Several servers that work together, on loopback.
import { range } from "@heapworks/testing/random";
import { eventually, serverUntil } from "./setting";

const QUICK_SYNC = { "repl-diskless-sync-delay": 0 };

export const isInSync = async ({ admin }) => (await admin.info("replication")).includes("master_link_status:up");
export const isPrimary = async ({ admin }) => (await admin.info("replication")).includes("role:master");

/** The primaries share the slots evenly. Any replica follows the first. */
export async function clusterUntil(end, { primaries, replicas = 0, password = undefined }) {
  const nodes = [];
  for (const _ of range(primaries + replicas)) {
    const settings = { "cluster-enabled": "yes", "cluster-node-timeout": 5000, ...QUICK_SYNC };
    const server = await serverUntil(end, password ? { ...settings, requirepass: password } : settings);
    nodes.push({ ...server, id: await server.admin.cluster("MYID") });
  }
  const share = Math.ceil(16384 / primaries);
  for (const [i, { admin }] of nodes.slice(0, primaries).entries()) {
    await admin.cluster("SET-CONFIG-EPOCH", i + 1);
    await admin.cluster("ADDSLOTSRANGE", i * share, Math.min((i + 1) * share - 1, 16383));
  }
  for (const { admin } of nodes)
    for (const { port, busPort } of nodes) await admin.cluster("MEET", "127.0.0.1", port, busPort);
  for (const { admin } of nodes)
    await eventually(async () => (await admin.cluster("INFO")).includes("cluster_state:ok"));
  for (const replica of nodes.slice(primaries)) {
    await replica.admin.cluster("REPLICATE", nodes[0].id);
    await eventually(() => isInSync(replica));
    for (const { admin } of nodes) await eventually(async () => (await admin.cluster("NODES")).includes("slave"));
  }
  return nodes;
}

export async function primaryAndReplica(end) {
  const servers = [await serverUntil(end, QUICK_SYNC), await serverUntil(end, QUICK_SYNC)];
  await servers[1].admin.replicaof("127.0.0.1", servers[0].port);
  await eventually(() => isInSync(servers[1]));
  // The primary streams only after the replica's first acknowledgement.
  await servers[0].admin.multi().set("synced", 1).del("synced").exec();
  await servers[0].admin.wait(1, 0);
  return servers;
}

export async function withSentinel(end) {
  const [primary, replica] = await primaryAndReplica(end);
  const lines = [`monitor primary 127.0.0.1 ${primary.port} 1`, "down-after-milliseconds primary 1200"];
  const sentinel = await serverUntil(end, { sentinel: lines.map((line) => `sentinel ${line}`).join("\n") });
  await eventually(async () =>
    /master-link-status\W+ok/.test(JSON.stringify(await sentinel.admin.call("SENTINEL", "REPLICAS", "primary"))),
  );
  return { primary, replica, sentinel };
}
