import type { KitTraits, Listener, Model, Request } from "../messages";
import { saveFile, uniqueId } from "./dom";
import { arrivalQuery } from "./page";
import { Journal, openShelf } from "./work/journal";

/** A widget as one student sees it. All its listeners end with its `signal`. */
export class View<Traits extends KitTraits = KitTraits> {
  private readonly ending = new AbortController();
  private readonly asker = uniqueId();
  readonly signal = this.ending.signal;
  /** The student's work on this lesson, and what they share among all lessons. */
  readonly journal: Journal;
  readonly common: Journal;

  constructor(private readonly model: Model) {
    this.journal = new Journal(this.get("lesson"), openShelf(), this.signal);
    this.common = new Journal("all", openShelf(), this.signal);
    this.onReply((reply, buffers) => {
      if ("asker" in reply && reply.asker === this.asker) saveFile(reply.name, reply.mime, buffers);
    });
  }

  get<Trait extends keyof Traits & string>(trait: Trait) {
    return this.model.get(trait) as Traits[Trait];
  }

  set(changes: Partial<Traits>) {
    for (const [trait, value] of Object.entries(changes)) this.model.set(trait, value);
    this.model.save_changes();
  }

  onChange(trait: keyof Traits & string, update: () => void) {
    this.listen(`change:${trait}`, () => update());
  }

  /** Calls now, and whenever the trait changes. */
  follow<Trait extends keyof Traits & string>(
    trait: Trait,
    update: (value: Traits[Trait]) => void,
  ) {
    this.onChange(trait, () => update(this.get(trait)));
    update(this.get(trait));
  }

  send(request: Request, buffers?: ArrayBuffer[]) {
    try {
      this.model.send(request, undefined, buffers);
    } catch {
      // JupyterLab's kernel has been restarted. The ping that goes unanswered will say so.
    }
  }

  onReply(listener: Listener) {
    this.listen("msg:custom", listener);
  }

  /** Tells the kernel of the page's link and screen. */
  open() {
    this.send({ type: "open", query: arrivalQuery().toString(), sharp: devicePixelRatio > 1.2 });
  }

  /** Only the view that asked saves the file. */
  download(kind: string) {
    this.send({ type: "download", kind, asker: this.asker });
  }

  onEnd(undo: () => void) {
    this.signal.addEventListener("abort", undo);
  }

  end() {
    this.ending.abort();
  }

  private listen(event: string, listener: Listener) {
    this.model.on(event, listener);
    this.onEnd(() => this.model.off(event, listener));
  }
}
