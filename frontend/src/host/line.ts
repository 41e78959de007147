// Keeps a socket to the kernel open, through dropped Wi-Fi and a closed lid, and says when it cannot.
import type { Kernel } from "./kernel";
import { decode, encode, PROTOCOL } from "./wire";

const LONGEST_RETRY_MS = 5000;
// After a sleep a socket can look open and carry nothing.
const SILENCE_MS = 8000;
const CHECK_MS = 10_000;
const FAILURES_THAT_MEAN_BLOCKED = 3;

export type Health = "well" | "lost" | "blocked";

/** The address is that of the kernel in Jupyter's API. */
export function keepConnected(kernel: Kernel, address: string, report: (health: Health) => void) {
  let socket: WebSocket;
  let listening = new AbortController();
  let retry: number | undefined;
  let failures = 0;
  let hasEverOpened = false;
  let isEnded = false;
  let patience = SILENCE_MS;
  let quietSince = performance.now();
  let unsentBytes = 0;
  let misses = 0;

  function connect() {
    clearTimeout(retry);
    listening.abort();
    socket?.close();
    kernel.disconnected();
    if (isEnded) return;
    listening = new AbortController();
    quietSince = performance.now();
    // In a new session the server replays nothing, and the kernel is asked afresh.
    socket = new WebSocket(
      `${address.replace(/^http/, "ws")}/channels?session_id=${Math.random().toString(36).slice(2)}`,
      PROTOCOL,
    );
    socket.binaryType = "arraybuffer";
    const { signal } = listening;
    socket.addEventListener("open", opened, { signal });
    socket.addEventListener("message", heard, { signal });
    socket.addEventListener("close", closed, { signal });
  }

  function opened() {
    hasEverOpened = true;
    failures = 0;
    misses = 0;
    report("well");
    kernel.connected((message) => socket.send(encode(message)));
  }

  function heard({ data }: MessageEvent) {
    quietSince = performance.now();
    const message = decode(data);
    if (message.header.msg_type === "comm_msg") patience = SILENCE_MS;
    kernel.receive(message);
  }

  async function closed() {
    kernel.disconnected();
    failures += 1;
    retry = window.setTimeout(connect, Math.min(250 * 2 ** (failures - 1), LONGEST_RETRY_MS));
    await checkKernel();
  }

  // The server knows at once when it has ended a kernel, and asking it is not activity.
  async function checkKernel() {
    if (isEnded) return;
    const asking = { cache: "no-store", signal: AbortSignal.timeout(CHECK_MS) } as const;
    const reply = await fetch(`${address}?no_track_activity=1`, asking).catch(() => null);
    if (reply?.ok) {
      if (misses >= 2) report("well");
      misses = 0;
      if (!hasEverOpened && failures === FAILURES_THAT_MEAN_BLOCKED) report("blocked");
      return;
    }
    isEnded = reply?.status === 404;
    misses += 1;
    // One unanswered request may be the network's fault. The news is not given twice.
    if (isEnded || misses === 2) report("lost");
  }

  function checkSilence() {
    const isUploading = socket.bufferedAmount < unsentBytes;
    unsentBytes = socket.bufferedAmount;
    if (isUploading || !kernel.isAwaited || socket.readyState === WebSocket.CLOSED)
      quietSince = performance.now();
    if (performance.now() - quietSince < patience) return;
    // A kernel that is only busy, or a message that is only large, must get through in the end.
    patience *= 2;
    if (socket.readyState === WebSocket.CONNECTING) failures += 1;
    connect();
    checkKernel();
  }

  connect();
  setInterval(checkKernel, CHECK_MS);
  setInterval(checkSilence, 1000);
  window.addEventListener("online", connect);
}
