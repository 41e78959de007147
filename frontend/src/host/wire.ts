// Jupyter's messages on a WebSocket. One with buffers is binary: a count of its parts, the offset
// of each, the JSON, and then the buffers.
import type { Reply } from "../messages";

export type State = Record<string, unknown>;

export interface Message {
  channel?: string;
  header: { msg_id: string; msg_type: string };
  parent_header: { msg_id?: string };
  content: {
    comm_id?: string;
    execution_state?: string;
    data?: { method?: string; state?: State; content?: Reply };
  };
  buffers?: ArrayBuffer[];
}

const WORD = 4;

export function encode({ buffers = [], ...message }: Message): string | ArrayBuffer {
  const json = JSON.stringify(message);
  if (!buffers.length) return json;
  const parts = [
    new TextEncoder().encode(json),
    ...buffers.map((buffer) => new Uint8Array(buffer)),
  ];
  let offset = WORD * (1 + parts.length);
  const bytes = new Uint8Array(parts.reduce((size, part) => size + part.length, offset));
  const words = new DataView(bytes.buffer);
  words.setUint32(0, parts.length);
  parts.forEach((part, i) => {
    words.setUint32(WORD * (1 + i), offset);
    bytes.set(part, offset);
    offset += part.length;
  });
  return bytes.buffer;
}

export function decode(data: string | ArrayBuffer): Message {
  if (typeof data === "string") return JSON.parse(data);
  const words = new DataView(data);
  const offsets = Array.from({ length: words.getUint32(0) }, (_, i) =>
    words.getUint32(WORD * (1 + i)),
  );
  const [json, ...buffers] = offsets.map((offset, i) => data.slice(offset, offsets[i + 1]));
  return { ...JSON.parse(new TextDecoder().decode(json)), buffers };
}
