import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/**
 * Stands between clients and a test's server. `onScript` decides the fate of each script that is sent: "cut before"
 * and "cut after" end the connection before or after the server has run it, and a promise holds the reply back.
 */
export async function proxyTo(server) {
  const sockets = new Set();
  const proxy = {
    port: 0,
    isDown: false,
    onScript: () => undefined,
    cutAll: () => sockets.forEach((s) => void s.destroy()),
  };
  const listener = createServer({ noDelay: true }, (client) => {
    if (proxy.isDown) return client.destroy();
    const upstream = connect({ port: server.port, host: "127.0.0.1", noDelay: true });
    const cut = () => [client, upstream].forEach((socket) => void socket.destroy());
    for (const socket of [client, upstream]) sockets.add(socket.on("error", cut).on("close", cut));
    let fate;
    client.on("data", (data) => {
      if (/\r\neval(sha)?\r\n/i.test(data.toString("latin1"))) fate = proxy.onScript();
      if (fate === "cut before") cut();
      else upstream.write(data);
    });
    upstream.on("data", async (data) => {
      if ((await fate) === "cut after") cut();
      else client.write(data);
    });
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    proxy.cutAll();
    listener.close();
  });
  return Object.assign(proxy, { port: listener.address().port });
}
