// The page's line to its kernel, in Jupyter's websocket protocol. The panels need no more than this,
// so they answer before Voila's front end has loaded, and on pages that never load it.

const SECONDS_TO_CONNECT = 30;
const session = Math.random().toString(36).slice(2);
const address = new URL(`${baseUrl}api/kernels/${kernelId}/channels?session_id=${session}`, location.href);
const socket = new WebSocket(address.href.replace(/^http/, "ws"), "v1.kernel.websocket.jupyter.org");
socket.binaryType = "arraybuffer";
const events = new EventTarget();
const unsent = [];
let sent = 0, hasOpened = false, isLeaving = false, loss = null;

function send(commId, content, buffers = []) {
  const header = { msg_id: `${session}-${sent++}`, msg_type: "comm_msg", session, username: "", version: "5.3" };
  const texts = [header, {}, { from_panel: true }, { comm_id: commId, data: { method: "custom", content } }].map((part) => JSON.stringify(part));
  const parts = [...["shell", ...texts].map((text) => new TextEncoder().encode(text)), ...buffers.map((bytes) => new Uint8Array(bytes))];
  const offsets = [8 * (parts.length + 2)];
  for (const part of parts) offsets.push(offsets.at(-1) + part.length);
  const frame = new Uint8Array(offsets.at(-1));
  [offsets.length, ...offsets].forEach((number, place) => new DataView(frame.buffer).setUint32(8 * place, number, true));
  parts.forEach((part, place) => frame.set(part, offsets[place]));
  if (!hasOpened) unsent.push(frame);
  else if (socket.readyState === WebSocket.OPEN) socket.send(frame);
}

socket.onmessage = ({ data: frame }) => {
  const number = (place) => new DataView(frame).getUint32(8 * place, true);
  const parts = Array.from({ length: number(0) - 1 }, (_, place) => new Uint8Array(frame.slice(number(place + 1), number(place + 2))));
  const [header, content] = [parts[1], parts[4]].map((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
  if (content.execution_state === "dead") lose(content.cause);
  else if (header.msg_type === "error") announce(`Python failed with ${content.traceback[0]}. The server’s terminal has the details.`, "Close");
  else if (content.data?.method === "delay") showDelayOfAll(content.data);
  else if (content.data?.method === "custom") {
    events.dispatchEvent(new CustomEvent(content.comm_id, { detail: [content.data.content, parts.slice(5)] }));
  }
};

socket.onopen = () => {
  hasOpened = true;
  unsent.splice(0).forEach((frame) => socket.send(frame));
};
setTimeout(() => hasOpened || socket.close(), 1000 * SECONDS_TO_CONNECT);

// A browser does not say why a websocket was refused, so the server is asked.
socket.onclose = async () => {
  if (hasOpened) return lose();
  const answer = await fetch(`${baseUrl}voila/api/refusal/${kernelId}`, { signal: AbortSignal.timeout(5000) })
    .then((response) => response.text(), () => "");
  const cause = new DOMParser().parseFromString(answer, "text/html").querySelector("[data-cause]")?.textContent;
  lose(`This page cannot reach Python. ${cause ?? "The server does not answer."}`);
};

function lose(cause = "") {
  if (isLeaving || loss !== null) return;
  loss = cause;
  events.dispatchEvent(new Event("lost"));
  // A panel says so itself.
  const sayOnce = () => document.querySelector(".cosviz-lost") || announce(cause || "The connection to Python is lost.", "Reload");
  if (document.readyState === "loading") addEventListener("DOMContentLoaded", sayOnce);
  else sayOnce();
}

function announce(words, button) {
  document.querySelector(".page-alert:not(.page-delay)")?.remove();
  const alert = Object.assign(document.createElement("p"), { className: "page-notice page-alert", role: "alert", textContent: words });
  const onclick = () => (button === "Reload" ? location.reload() : alert.remove());
  alert.append(Object.assign(document.createElement("button"), { textContent: button, onclick }));
  document.body.append(alert);
}

/** A first compile for one figure holds up all the others. Before a page is whole, delay.html.j2 says so. */
function showDelayOfAll({ task, fraction }) {
  document.querySelector(".page-delay")?.remove();
  if (fraction >= 1 || document.readyState === "loading") return;
  const notice = Object.assign(document.createElement("label"), { className: "page-notice page-alert page-delay" });
  notice.append(`${task}. The page will go on by itself.`, Object.assign(document.createElement("progress"), { value: fraction }));
  notice.style.cssText = "border-color: var(--page-accent); margin-bottom: 1rem";
  document.body.append(notice);
}

// Not every proxy passes on how a websocket was closed.
addEventListener("pagehide", () => {
  isLeaving = true;
  navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, new URLSearchParams({ _xsrf: xsrf }));
});
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

/** What `showPanel` needs of a widget's model. */
function model(commId) {
  return {
    send: (content, _, buffers) => send(commId, content, buffers),
    on: (_, receive) => events.addEventListener(commId, ({ detail }) => receive(...detail)),
    onLost: (react) => (loss === null ? events.addEventListener("lost", () => react(loss)) : queueMicrotask(() => react(loss))),
  };
}
