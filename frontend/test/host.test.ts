import assert from "node:assert/strict";
import { test } from "node:test";
import { Kernel } from "../src/host/kernel";
import { decode, encode, type Message, type State } from "../src/host/wire";

const replyTo = (
  parent: Message | undefined,
  msg_type: string,
  content: Message["content"],
): Message => ({
  header: { msg_id: "reply", msg_type },
  parent_header: parent?.header ?? {},
  content,
});

async function opened() {
  const kernel = new Kernel();
  const sent: Message[] = [];
  const connect = () => kernel.connected((message) => sent.push(message));
  const say = (method: string, state: State, parent?: Message) =>
    kernel.receive(replyTo(parent, "comm_msg", { comm_id: "w", data: { method, state } }));
  const finish = (parent: Message) =>
    kernel.receive(replyTo(parent, "status", { execution_state: "idle" }));
  const coming = kernel.model("w");
  connect();
  say("update", { kind: "explorer", h: 0, shown: "" }, sent[0]);
  finish(sent.pop()!);
  const model = await coming;
  function move(h: number) {
    model.set("h", h);
    model.save_changes();
  }
  return { kernel, sent, connect, say, finish, model, move };
}

const dataOf = (messages: Message[]) =>
  messages.map(
    ({ content }) => content.data?.state ?? content.data?.content ?? content.data?.method,
  );

test("a drag sends its first move, and then only its last", async () => {
  const { sent, finish, move } = await opened();
  [1, 2, 3].forEach(move);
  assert.deepEqual(dataOf(sent), [{ h: 1 }]);
  finish(sent[0]);
  assert.deepEqual(dataOf(sent), [{ h: 1 }, { h: 3 }]);
});

test("late news does not undo a choice, but the kernel may correct one", async () => {
  const { sent, say, model, move } = await opened();
  move(1);
  say("update", { h: 0.5, shown: "old" });
  assert.deepEqual([model.get("h"), model.get("shown")], [1, "old"]);
  say("echo_update", { h: 1 }, sent[0]);
  say("update", { h: 2 });
  assert.equal(model.get("h"), 2);
});

test("after a drop, what was not dealt with is sent again in order, and the state is asked for", async () => {
  const { kernel, sent, connect, finish, model, move } = await opened();
  move(1);
  finish(sent[0]);
  move(2);
  kernel.disconnected();
  move(3);
  model.send({ type: "ping" });
  model.send({ type: "rerun" });
  sent.length = 0;
  connect();
  assert.deepEqual(dataOf(sent), [{ h: 2 }, { h: 3 }, { type: "rerun" }, "request_state"]);
});

test("buffers go in Jupyter's binary layout, and come back", () => {
  const buffers = [new Uint8Array([1, 2]).buffer, new ArrayBuffer(0), new Uint8Array([3]).buffer];
  const message = { ...replyTo(undefined, "φ", {}), buffers };
  const bytes = encode(message);
  assert.deepEqual([...new BigUint64Array(bytes, 0, 3)], [9n, 80n, 85n]);
  assert.deepEqual(decode(bytes), message);
});
