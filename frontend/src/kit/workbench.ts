// A page that takes a visitor's file, asks about it, and reports on it.
import type { Block, Field, WorkbenchTraits } from "../messages";
import { lateNote } from "./connection";
import {
  addressOf,
  alertOf,
  button,
  buttonRow,
  type Child,
  fold,
  listItems,
  make,
  tableOf,
  uniqueId,
} from "./dom";
import { veil } from "./questions/veil";
import { keepButton } from "./report/keep";
import type { View } from "./view";

type WorkbenchView = View<WorkbenchTraits>;

const step = (title: string, ...children: Child[]) =>
  make("div", { className: "fx-step" }, make("h3", {}, title), ...children);

function blockOf({ heading, sentence, frames, titles, table, warnings, notes }: Block) {
  const images = frames.map((frame, i) =>
    make("img", {
      width: 460,
      height: 370,
      src: addressOf(frame),
      alt: `${titles[i]}. ${sentence}`,
    }),
  );
  return make(
    "div",
    {},
    heading ? make("h4", {}, heading) : "",
    make("p", { className: "fx-sentence" }, sentence),
    make("div", { className: "fx-panels" }, ...images),
    table ? tableOf(table, heading || "Table") : "",
    ...warnings.map(alertOf),
    make("ul", { className: "fx-remarks" }, ...listItems(notes)),
  );
}

/** A block that may end in a button, which gives its answers. */
function answerableOf(view: WorkbenchView, block: Block) {
  const shown = blockOf(block);
  if (!block.button) return shown;
  function answer() {
    // The button is about to go, so the view and the keyboard move to the questions above it.
    shown.closest(".fx-step")?.querySelector("select")?.focus();
    view.send({ type: "answer", answers: block.answers });
  }
  shown.append(buttonRow(button(block.button, answer, "fx-primary")));
  return shown;
}

function buildSource(
  view: WorkbenchView,
  complain: (text: string) => void,
  expectData: (coming: boolean) => void,
) {
  const { examples, most_bytes: most } = view.get("recipe");
  const limit = `${most / 1e6} MB`;

  async function send(files: File[]) {
    const names = files.map((file) => file.name);
    const what = names.join(", ") || "That text";
    // A larger message would be dropped on its way to the kernel, with no word to anyone.
    if (files.reduce((size, file) => size + file.size, 0) > most) {
      const verb = files.length > 1 ? "together are" : "is";
      return complain(
        `${what} ${verb} over the limit of ${limit}. Save just the trials in a new file.`,
      );
    }
    expectData(true);
    try {
      const buffers = await Promise.all(files.map((file) => file.arrayBuffer()));
      view.send(
        { type: "upload", ...(files.length > 1 ? { names } : { name: names[0] }) },
        buffers,
      );
    } catch {
      expectData(false);
      complain(`${what} could not be opened. Close it in other programs and try again.`);
    }
  }

  // The browser's own picker would say "No file chosen" once it has been emptied.
  const chosen = make("span", { className: "fx-hint" });
  const picker = make("input", { type: "file", hidden: true, multiple: true });
  picker.addEventListener("change", async () => {
    const files = [...(picker.files ?? [])];
    if (!files.length) return;
    chosen.textContent = `Chosen: ${files.map((one) => one.name).join(", ")}`;
    await send(files);
    picker.value = ""; // So that a corrected file of the same name can be chosen again.
  });
  const pasted = make("textarea", {
    rows: 6,
    "aria-label": "Cells copied from a spreadsheet, with their header",
  });
  const readPasted = button("Read the pasted cells", () => {
    chosen.replaceChildren();
    return send([new File([pasted.value], "")]);
  });

  function pick(name: string) {
    expectData(true);
    chosen.replaceChildren();
    view.send({ type: "example", name });
  }

  return [
    buttonRow(
      button("Upload a file", () => picker.click(), "fx-primary"),
      `CSV, Excel, ods or R data, up to ${limit}. Choose several to pool them.`,
      chosen,
      picker,
    ),
    fold("Or paste cells from a spreadsheet", pasted, readPasted),
    buttonRow(
      "Or try an example:",
      ...examples.map((name) => button(name, () => pick(name), "fx-preset")),
    ),
  ];
}

function fieldOf(
  view: WorkbenchView,
  { name, label, value, options, needed, keyboard, example }: Field,
) {
  const input = options
    ? make("select", {}, ...options.map(([value, text]) => make("option", { value }, text)))
    : make("input", { inputMode: keyboard, placeholder: example });
  Object.assign(input, { value, name, id: uniqueId() });
  input.addEventListener("change", () => view.send({ type: "answer", name, value: input.value }));
  const className = needed ? "fx-control fx-needed" : "fx-control";
  return make("div", { className }, make("label", { htmlFor: input.id }, label), input);
}

/** Keeps the keyboard's place, and whatever is being typed there. */
function showFields(view: WorkbenchView, holder: HTMLElement, fields: Field[]) {
  const typing = holder.querySelector<HTMLInputElement>("input:focus");
  const built = fields.map((field) =>
    field.name === typing?.name ? typing.parentElement! : fieldOf(view, field),
  );
  const place = built.findIndex((one) => one.contains(typing));
  if (place < 0) return holder.replaceChildren(...built);
  for (const old of [...holder.children]) if (old !== built[place]) old.remove();
  built[place].before(...built.slice(0, place));
  built[place].after(...built.slice(place + 1));
}

function keptReport(view: WorkbenchView) {
  const { blocks = [], settings = [] } = view.get("report");
  return {
    frames: blocks.flatMap((block) => block.frames),
    titles: blocks.flatMap((block) => block.titles),
    sentence: blocks[0].sentence,
    settings,
    details: blocks.map(({ heading, sentence, table, warnings, notes }, i) => ({
      heading,
      table,
      remarks: [i ? sentence : "", ...warnings, ...notes],
    })),
  };
}

export function forgetWorkbench(view: WorkbenchView) {
  view.set({ form: {}, report: {}, status: { busy: true } });
  view.send({ type: "forget" });
}

export function buildWorkbench(view: WorkbenchView) {
  const { name, title } = view.get("recipe");
  const [refusal, failure] = [0, 1].map(() => make("div", { role: "alert" }));
  const [fields, rarer] = [0, 1].map(() => make("div", { className: "fx-fields" }));
  const [source, state] = [0, 1].map(() => make("p", { className: "fx-hint", role: "status" }));
  const [reading, results, whose] = [0, 1, 2].map(() => make("div"));
  const more = fold("More about the columns, rows and noise", rarer);
  const questions = make(
    "fieldset",
    { className: "fx-questions", "aria-label": "About your data" },
    fields,
    more,
  );
  const files = buttonRow();
  const keep = keepButton(view, name, () => keptReport(view));

  const complain = (text: string) => refusal.replaceChildren(text && alertOf(text));

  function showSource() {
    const from = view.get("form").source;
    source.textContent = from ? `Reading ${from}.` : "";
  }

  // While other data are on their way, an answer would be about the data that they replace.
  function expectData(coming: boolean) {
    questions.disabled = coming;
    root.classList.toggle("fx-sending", coming);
    if (!coming) return;
    complain("");
    source.textContent = "Sending your data to the server…";
  }

  const root = make(
    "section",
    { className: "fx-explorer fx-workbench", id: name, "aria-label": title },
    lateNote(),
    step("1. Choose your data", ...buildSource(view, complain, expectData), refusal),
    step("2. Check how they were read", source, questions, reading),
    step("3. Read the results", failure, state, results),
    step("4. Take them with you", whose, files),
  );

  view.follow("form", ({ fields: asked = [], blocks = [] }) => {
    const focused = questions.querySelector<HTMLInputElement>("[name]:focus")?.name;
    expectData(false);
    showSource();
    showFields(
      view,
      fields,
      asked.filter((field) => !field.folded),
    );
    showFields(
      view,
      rarer,
      asked.filter((field) => field.folded),
    );
    more.open ||= asked.some((field) => field.folded && field.needed);
    if (focused)
      root
        .querySelector<HTMLElement>(`[name="${CSS.escape(focused)}"]`)
        ?.focus({ preventScroll: true });
    reading.replaceChildren(...blocks.map((block) => answerableOf(view, block)));
  });
  view.follow("report", ({ blocks = [], downloads = [] }) => {
    results.replaceChildren(...blocks.map(blockOf));
    files.replaceChildren(
      ...downloads.map((label) => button(label, () => view.download(label))),
      keep.element,
    );
    keep.offer(blocks.length > 0);
  });
  view.follow("status", ({ busy, step, current, refused, failed }) => {
    const from = view.get("report").source;
    complain(refused ?? "");
    if (!busy) {
      expectData(false);
      showSource();
    }
    whose.replaceChildren(
      from && !current && !busy ? alertOf(`These are your earlier results, for ${from}.`) : "",
    );
    failure.replaceChildren(failed ? alertOf(failed) : "");
    const earlier = from ? `Below are your earlier results, for ${from}.` : "";
    if (busy) state.textContent = `${step ?? "Working"}…`;
    else if (current) state.textContent = `Results for ${from}.`;
    else state.textContent = failed ? earlier : `See the note in step 2 first. ${earlier}`;
    results.classList.toggle("fx-earlier", !current);
    root.setAttribute("aria-busy", String(Boolean(busy)));
  });
  veil(view, root, view.get("recipe"), () => view.open());
  return root;
}
