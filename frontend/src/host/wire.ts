// Jupyter's messages on a WebSocket: a count of offsets, the offsets at which the parts start and
// end, and the parts, which are the channel, four pieces of JSON and any buffers.
import type { Reply } from "../messages";

export type State = Record<string, unknown>;

export interface Message {
  header: { msg_id: string; msg_type: string };
  parent_header: { msg_id?: string };
  content: {
    comm_id?: string;
    execution_state?: string;
    data?: { method?: string; state?: State; content?: Reply };
  };
  buffers?: ArrayBuffer[];
}

// Voilà's server reads every binary message so, and hangs on the older protocol's.
export const PROTOCOL = "v1.kernel.websocket.jupyter.org";
const WORD = 8;

export function encode({ header, parent_header, content, buffers = [] }: Message): ArrayBuffer {
  const texts = [
    "shell",
    ...[header, parent_header, {}, content].map((part) => JSON.stringify(part)),
  ];
  const parts = [
    ...texts.map((text) => new TextEncoder().encode(text)),
    ...buffers.map((buffer) => new Uint8Array(buffer)),
  ];
  const offsets = [WORD * (parts.length + 2)];
  for (const part of parts) offsets.push(offsets.at(-1)! + part.length);
  const bytes = new Uint8Array(offsets.at(-1)!);
  const words = new DataView(bytes.buffer);
  [offsets.length, ...offsets].forEach((number, i) =>
    words.setBigUint64(WORD * i, BigInt(number), true),
  );
  parts.forEach((part, i) => bytes.set(part, offsets[i]));
  return bytes.buffer;
}

export function decode(data: ArrayBuffer): Message {
  const word = (i: number) => Number(new DataView(data).getBigUint64(WORD * i, true));
  const parts = Array.from({ length: word(0) - 1 }, (_, i) => data.slice(word(i + 1), word(i + 2)));
  const [header, parent_header, , content] = parts
    .slice(1, 5)
    .map((part) => JSON.parse(new TextDecoder().decode(part)));
  return { header, parent_header, content, buffers: parts.slice(5) };
}
