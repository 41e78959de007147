const step = (title, ...children) => make("div", { className: "fx-step" }, make("h3", {}, title), ...children);
const alertOf = (text) => make("p", { className: "fx-alert" }, text);

function blockOf({ heading, sentence, frames, titles, table, warnings, notes }) {
  const images = frames.map((frame, i) =>
    make("img", { width: 460, height: 370, src: `data:image/jpeg;base64,${frame}`, alt: `${titles[i]}. ${sentence}` }),
  );
  return make(
    "div",
    {},
    heading ? make("h4", {}, heading) : "",
    make("p", { className: "fx-sentence" }, sentence),
    make("div", { className: "fx-panels" }, ...images),
    table ? tableOf(table, heading || "Table") : "",
    ...warnings.map(alertOf),
    make("ul", { className: "fx-remarks" }, ...notes.map((text) => make("li", {}, text))),
  );
}

function buildSource(model, complain, expect) {
  const { examples, most_bytes: most } = model.get("recipe");
  const limit = `${most / 1e6} MB`;
  // A larger message would be dropped on its way to the kernel, with no word to anyone.
  const send = async (blobs) => {
    const names = blobs.map((blob) => blob.name ?? "");
    const what = names.join(", ") || "That text";
    if (blobs.reduce((size, blob) => size + blob.size, 0) > most) {
      return complain(`${what} ${blobs.length > 1 ? "together are" : "is"} over the limit of ${limit}. Save just the trials in a new file.`);
    }
    expect(true);
    try {
      const buffers = await Promise.all(blobs.map((blob) => blob.arrayBuffer()));
      model.send({ type: "upload", ...(blobs.length > 1 ? { names } : { name: names[0] }) }, undefined, buffers);
    } catch {
      expect(false);
      complain(`${what} could not be opened. Close it in other programs and try again.`);
    }
  };
  // The browser's own picker would say "No file chosen" once it has been emptied.
  const chosen = make("span", { className: "fx-hint" });
  const file = make("input", {
    type: "file",
    hidden: true,
    multiple: true,
    onchange: async () => {
      const files = [...file.files];
      if (!files.length) return;
      chosen.textContent = `Chosen: ${files.map((one) => one.name).join(", ")}`;
      await send(files);
      file.value = ""; // So that a corrected file of the same name can be chosen again.
    },
  });
  const pasted = make("textarea", { rows: 6, "aria-label": "Cells copied from a spreadsheet, with their header" });
  const pick = (name) => (expect(true), chosen.replaceChildren(), model.send({ type: "example", name }));
  return [
    make("div", { className: "fx-buttons" }, button("Upload a file", () => file.click(), "fx-primary"), `CSV, Excel, ods or R data, up to ${limit}. Choose several to pool them.`, chosen, file),
    fold("Or paste cells from a spreadsheet", pasted, button("Read the pasted cells", () => (chosen.replaceChildren(), send([new Blob([pasted.value])])))),
    make("div", { className: "fx-buttons" }, "Or try an example:", ...examples.map((name) => button(name, () => pick(name), "fx-preset"))),
  ];
}

function fieldOf(model, { name, label, value, options, needed, keyboard, example }) {
  const onchange = () => model.send({ type: "answer", name, value: input.value });
  const input = options
    ? make("select", { onchange }, ...options.map(([value, text]) => make("option", { value }, text)))
    : make("input", { onchange, inputMode: keyboard, placeholder: example });
  Object.assign(input, { value, name, id: uniqueId() });
  return make("div", { className: `fx-control${needed ? " fx-needed" : ""}` }, make("label", { htmlFor: input.id }, label), input);
}

function render({ model, el }) {
  const { name, title } = model.get("recipe");
  const download = downloader(model);
  const [refusal, failure] = [0, 1].map(() => make("div", { role: "alert" }));
  const [fields, rarer, reading, results] = [0, 1, 2, 3].map((i) => make("div", { className: i < 2 ? "fx-fields" : "" }));
  const more = fold("More about the columns, rows and noise", rarer);
  const [source, state] = [0, 1].map(() => make("p", { className: "fx-hint", role: "status" }));
  const files = make("div", { className: "fx-buttons" });
  const complain = (text) => refusal.replaceChildren(text && alertOf(text));
  // While other data are on their way, an answer would be about the data that they replace.
  const questions = make("fieldset", { className: "fx-questions", "aria-label": "About your data" }, fields, more);
  const expect = (coming) => ((questions.disabled = coming), coming && complain(""));
  const whose = make("div");
  const keep = keepButton(model, name, () => {
    const { blocks, settings } = model.get("report");
    const details = blocks.map(({ heading, sentence, table, warnings, notes }, i) => ({ heading, table, remarks: [i ? sentence : "", ...warnings, ...notes] }));
    const all = (key) => blocks.flatMap((block) => block[key]);
    return { frames: all("frames"), titles: all("titles"), sentence: blocks[0].sentence, settings, details };
  });
  const root = make(
    "section",
    { className: "fx-explorer fx-workbench", id: name, "aria-label": title },
    lateNote(),
    step("1. Choose your data", ...buildSource(model, complain, expect), refusal),
    step("2. Check how they were read", source, questions, reading),
    step("3. Read the results", failure, state, results),
    step("4. Take them with you", whose, files),
  );

  follow(model, "form", ({ source: from = "", fields: asked = [], blocks = [] }) => {
    // Keep the keyboard's place, and whatever is being typed there.
    const focused = root.contains(document.activeElement) ? document.activeElement : {};
    expect(false);
    source.textContent = from && `Reading ${from}.`;
    for (const [holder, folded] of [[fields, false], [rarer, true]]) {
      const built = asked.filter((field) => field.folded === folded).map((field) => fieldOf(model, field));
      const same = built.length === holder.children.length && built.every((one, i) => one.lastChild.name === holder.children[i].lastChild.name);
      if (!same) holder.replaceChildren(...built);
      else built.forEach((one, i) => (holder.children[i].lastChild === focused && focused.tagName === "INPUT") || holder.children[i].replaceWith(one));
    }
    more.open ||= asked.some((field) => field.folded && field.needed);
    if (focused.name) root.querySelector(`[name="${CSS.escape(focused.name)}"]`)?.focus({ preventScroll: true });
    reading.replaceChildren(...blocks.map(blockOf));
  });
  follow(model, "report", ({ blocks = [], downloads = [] }) => {
    results.replaceChildren(...blocks.map(blockOf));
    files.replaceChildren(...downloads.map((label) => button(label, () => download(label))), keep.element);
    keep.offer(blocks.length > 0);
  });
  follow(model, "status", ({ busy, step, current, refused, failed }) => {
    const from = model.get("report").source;
    complain(refused ?? "");
    if (!busy) expect(false);
    whose.replaceChildren(from && !current && !busy ? alertOf(`These are your earlier results, for ${from}.`) : "");
    failure.replaceChildren(failed ? alertOf(failed) : "");
    const earlier = from ? `Below are your earlier results, for ${from}.` : "";
    state.textContent = busy ? `${step ?? "Working"}…` : current ? `Results for ${from}.` : `${failed ? "" : "See the note in step 2 first. "}${earlier}`;
    results.classList.toggle("fx-earlier", !current);
    root.setAttribute("aria-busy", Boolean(busy));
  });
  mount(el, root, model);
  model.send({ type: "open", query: arrivalQuery().toString(), sharp: devicePixelRatio > 1.2 });
  return veil(model, root);
}

function forget(model) {
  for (const trait of ["form", "report"]) model.set(trait, {});
  model.save_changes();
  model.send({ type: "forget" });
}

export default forEachStudent(render, forget);
