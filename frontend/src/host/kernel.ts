import { HostedModel } from "./model";
import type { Message, State } from "./wire";

const randomId = () => Math.random().toString(36).slice(2);

/** The page's widgets in one kernel. What is sent is kept until the kernel has dealt with it. */
export class Kernel {
  private transmit?: (message: Message) => void;
  private readonly session = randomId();
  private readonly outbox = new Map<string, Message>();
  private readonly models = new Map<string, HostedModel>();
  private readonly wanted = new Map<string, (model: HostedModel) => void>();

  /** Whether anything that was sent is still unanswered. */
  get isAwaited() {
    return this.outbox.size > 0;
  }

  model(id: string) {
    return new Promise<HostedModel>((found) => {
      const known = this.models.get(id);
      if (known) return found(known);
      const earlier = this.wanted.get(id);
      this.wanted.set(id, (model) => {
        earlier?.(model);
        found(model);
      });
      if (!earlier) this.post(id, { method: "request_state" });
    });
  }

  /** Sends all that may have been lost, and then asks for all that may have been missed. */
  connected(transmit: (message: Message) => void) {
    this.transmit = transmit;
    for (const message of this.outbox.values()) transmit(message);
    for (const id of this.models.keys()) this.post(id, { method: "request_state" });
  }

  disconnected() {
    this.transmit = undefined;
  }

  receive(message: Message) {
    const { header, parent_header, content } = message;
    const id = content.comm_id ?? "";
    if (header.msg_type === "status" && content.execution_state === "idle")
      this.acknowledge(parent_header.msg_id ?? "");
    if (header.msg_type !== "comm_msg") return;
    if (this.models.has(id)) this.models.get(id)!.receive(message);
    // Only the answer to our own request is sure to hold every trait.
    else if (
      this.wanted.has(id) &&
      this.outbox.has(parent_header.msg_id ?? "") &&
      content.data?.state?.kind
    ) {
      this.add(id, content.data.state);
    }
  }

  private add(id: string, state: State) {
    const model = new HostedModel(state, (data, buffers) => this.post(id, data, buffers));
    this.models.set(id, model);
    this.wanted.get(id)!(model);
    this.wanted.delete(id);
  }

  private acknowledge(messageId: string) {
    const message = this.outbox.get(messageId);
    this.outbox.delete(messageId);
    this.models.get(message?.content.comm_id ?? "")?.acknowledge(messageId);
  }

  private post(comm_id: string, data: object, buffers?: ArrayBuffer[]) {
    const header = {
      msg_id: randomId(),
      msg_type: "comm_msg",
      session: this.session,
      username: "",
      version: "5.3",
      date: new Date().toISOString(),
    };
    const message = {
      header,
      parent_header: {},
      content: { comm_id, data },
      buffers,
    };
    // A widget repeats its pings, so those of a night asleep need not all be kept.
    const isPing = (data as { content?: { type: string } }).content?.type === "ping";
    if (this.transmit || !isPing) this.outbox.set(header.msg_id, message);
    this.transmit?.(message);
    return header.msg_id;
  }
}
