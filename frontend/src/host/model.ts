import type { Listener, Model, Reply, Request } from "../messages";
import type { Message, State } from "./wire";

/** Sends to a widget in the kernel, and returns the message's id. */
type Post = (data: object, buffers?: ArrayBuffer[]) => string;

/**
 * One widget's state, kept in step with the kernel's by ipywidgets' protocol.
 * While one change is on its way, later ones wait and merge, so a drag builds up no queue.
 */
export class HostedModel implements Model {
  private readonly listeners = new Map<string, Set<Listener>>();
  private held: State = {};
  /** The traits in each change that the kernel has not finished with, by the message's id. */
  private readonly sent = new Map<string, string[]>();

  constructor(
    private readonly state: State,
    private readonly post: Post,
  ) {}

  get(trait: string) {
    return this.state[trait];
  }

  set(trait: string, value: unknown) {
    if (this.differs(trait, value)) this.held[trait] = value;
    this.apply({ [trait]: value });
  }

  save_changes() {
    if (!this.sent.size) this.sendHeld();
  }

  send(content: Request, _?: undefined, buffers?: ArrayBuffer[]) {
    // A request may depend on the changes before it.
    if (content.type !== "ping") this.sendHeld();
    this.post({ method: "custom", content }, buffers);
  }

  on(event: string, listener: Listener) {
    this.listeners.set(event, (this.listeners.get(event) ?? new Set()).add(listener));
  }

  off(event: string, listener: Listener) {
    this.listeners.get(event)?.delete(listener);
  }

  receive({ content, parent_header, buffers = [] }: Message) {
    const { method, state = {}, content: reply } = content.data ?? {};
    if (method === "custom") this.emit("msg:custom", reply, buffers);
    // From here on, what the kernel says takes that change into account.
    if (method === "echo_update" && this.sent.has(parent_header.msg_id!))
      this.sent.set(parent_header.msg_id!, []);
    if (method !== "update") return;
    // The student's own choice is newer than anything that the kernel said before hearing of it.
    const unheard = [...Object.keys(this.held), ...[...this.sent.values()].flat()];
    this.apply(
      Object.fromEntries(Object.entries(state).filter(([trait]) => !unheard.includes(trait))),
    );
  }

  /** Notes that the kernel has finished with a message. */
  acknowledge(id: string) {
    if (this.sent.delete(id)) this.save_changes();
  }

  private sendHeld() {
    const traits = Object.keys(this.held);
    if (!traits.length) return;
    this.sent.set(this.post({ method: "update", state: this.held, buffer_paths: [] }), traits);
    this.held = {};
  }

  private differs(trait: string, value: unknown) {
    return JSON.stringify(value) !== JSON.stringify(this.state[trait]);
  }

  private apply(state: State) {
    const changed = Object.keys(state).filter((trait) => this.differs(trait, state[trait]));
    for (const trait of changed) this.state[trait] = state[trait];
    for (const trait of changed) this.emit(`change:${trait}`);
  }

  private emit(event: string, reply?: Reply, buffers: BlobPart[] = []) {
    for (const listener of [...(this.listeners.get(event) ?? [])]) listener(reply!, buffers);
  }
}
