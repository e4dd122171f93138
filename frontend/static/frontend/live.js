// Keeps #live up to date. The socket says when something has changed, and the server renders it.

import { morph } from "./morph.js";

const PAUSE_MS = 300; // between two refreshes, however many events there are
const HEARTBEAT_MS = 4000; // ages grow, and a silent executor sends no event
const TIMEOUT_MS = 12000;
const MAX_RETRY_MS = 5000;

const live = document.getElementById("live");
const notice = document.getElementById("disconnected");
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function fetchFragment(url) {
  const response = await fetch(url, {
    headers: { "HX-Request": "true" },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  // The session or the role has ended, which the whole page explains better.
  if (response.redirected || [403, 404].includes(response.status)) location.reload();
  if (response.redirected || !response.ok) throw new Error(`${url}: ${response.status}`);
  return response.text();
}

export function follow({ onMessage = () => {}, onRefresh = () => {} }) {
  const working = { socket: true, page: true };
  let updatedAt = new Date();
  let wanted = false;
  let refreshing = false;

  function report(link, works) {
    working[link] = works;
    const stale = !(working.socket && working.page);
    live.classList.toggle("stale", stale);
    notice.hidden = !stale;
    notice.querySelector("time").textContent = updatedAt.toLocaleTimeString("en-GB", {
      timeZoneName: "short",
    });
  }

  async function refresh() {
    wanted = true;
    if (refreshing) return;
    refreshing = true;
    while (wanted && !document.hidden) {
      wanted = false;
      try {
        morph(live, await fetchFragment(live.dataset.source));
        await onRefresh();
        updatedAt = new Date();
        report("page", true);
      } catch {
        report("page", false);
      }
      await pause(PAUSE_MS);
    }
    refreshing = false;
  }

  function connect(retryMs) {
    const socket = new WebSocket(location.origin.replace("http", "ws") + live.dataset.socket);
    let seq = null;
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      // After a gap, a new socket brings a new snapshot.
      if (message.type === "event" && message.seq !== seq + 1) return socket.close();
      seq = message.seq;
      retryMs = PAUSE_MS;
      if (message.type === "snapshot") report("socket", true);
      onMessage(message);
      refresh();
    };
    socket.onclose = () => {
      report("socket", false);
      setTimeout(connect, retryMs, Math.min(2 * retryMs, MAX_RETRY_MS));
    };
  }

  connect(PAUSE_MS);
  setInterval(refresh, HEARTBEAT_MS);
  for (const change of ["visibilitychange", "acted"]) document.addEventListener(change, refresh);
  for (const change of ["online", "offline"]) addEventListener(change, refresh);
}
