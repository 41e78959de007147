// Each explorer checks its own part of a link. Only this widget knows which explorers there are.
function noteStraySettings(rounds) {
  const isStray = (key) => key.includes(".") && ![...rounds, { name: "mystery" }].some(({ name }) => key.startsWith(`${name}.`));
  const [stray] = [...new URLSearchParams(location.search).keys()].filter(isStray);
  if (stray) banner("link", `This link sets “${stray.slice(0, 40)}”, but this lesson has no such explorer, so it was ignored.`);
}

// Asks within the page, since VS Code blocks confirm(). A newer message takes the question's place.
function agreed(place, question, yes) {
  return new Promise((answer) => {
    const no = button("Cancel", () => answer(false));
    place.replaceChildren(question, make("span", { className: "fx-buttons" }, button(yes, () => answer(true), "fx-primary"), no));
    no.focus();
  });
}

// Every browser on an iPad or iPhone is Safari underneath.
const FORGETFUL = navigator.vendor?.startsWith("Apple") ? " This browser may erase them after seven days away: download your report, and load it when you come back." : "";

const receiptWords = ({ code, time }) => `Handed in at ${new Date(time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" })}. Your receipt is ${code}.`;

// The widget is drawn afresh when the student changes, so what it was about to say is handed on.
let handedOn = "";

function render({ model, el }) {
  const journal = journalOf(model);
  const [content, lesson, inClass] = [model.get("content"), model.get("lesson"), model.get("hosting") === "class"];
  const student = () => studentOn(openShelf(), lesson);
  const owner = buildOwner(lesson);
  // A notebook that was copied before lessons had outlines asks nowhere else.
  owner.element.hidden = Boolean(document.querySelector(".fx-outline"));
  const place = make("div", {}, owner.element.hidden ? "" : owner.element);
  const tally = make("p", { className: "fx-hint" });
  const figures = make("ul", { className: "fx-kept" });
  const status = make("p", { role: "status", tabIndex: -1 });
  const saying = (action) => async () => {
    status.textContent = await action().catch((error) => error.message);
  };
  const ask = (question, yes) => agreed(status, question, yes).finally(() => status.focus());
  const page = () => reportPage(journal, content, recordOf(lesson, journal.keys(""), student()));
  const download = () => {
    const who = student().name.normalize().replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 40) || `unnamed-${studentMark().slice(0, 6)}`;
    saveFile(`lab-report-${lesson}-${who}.html`, "text/html", [page()]);
  };
  const picker = make("input", { type: "file", accept: ".html,.htm", hidden: true, "aria-label": "A lab report to load" });
  picker.onchange = saying(async () => {
    if (!picker.files[0]) return "";
    const shelf = await loadReport(picker.files[0], lesson, content, ask);
    if (shelf === openShelf()) return "Your report is loaded. Carry on where you left off.";
    const { name } = studentOn(shelf, lesson);
    handedOn = `${name ? `${name}’s` : "The"} report is loaded. The work that was here before is kept: to go back to it, press “Not you?” at the top.`;
    changeShelf(shelf);
    return "";
  });
  // Otherwise choosing the same file again would count as no change.
  picker.onclick = () => {
    picker.value = "";
  };
  const handIn = button("Hand in", saying(async () => {
    if (!student().name) {
      owner.element.hidden = false;
      place.append(owner.element);
      owner.focus();
      return "Add your name and then hand in, so that your instructor knows whose work this is.";
    }
    status.textContent = "Sending…";
    const receipt = await tellRoom("hand-in", page()).catch((error) => Promise.reject(new Error(`Not handed in. ${error.message}`)));
    journal.set("receipt", receipt);
    return `${receiptWords(receipt)} If you do more, hand in again.`;
  }), "fx-primary");
  if (inClass && journal.get("receipt")) status.textContent = receiptWords(journal.get("receipt"));
  if (handedOn) {
    status.textContent = handedOn;
    queueMicrotask(() => status.focus());
    handedOn = "";
  }
  const clear = button("Clear my saved work", saying(async () => {
    const { name } = student();
    if (!(await ask(`Erase ${name ? `${name}’s` : "your"} name, answers and figures from this browser, for every lesson?`, "Erase them"))) return "Nothing was erased.";
    handedOn = "Your saved work is erased.";
    eraseShelf();
    return "";
  }));
  const kicker = make("span", { className: "fx-kicker" });
  const showName = () => {
    const { name } = student();
    kicker.textContent = name ? `Lab report of ${name}` : "Your lab report, with no name yet";
  };
  const stop = journal.follow("", () => {
    tally.textContent = `${tallyOf(journal, content)} Figures kept: ${journal.keys("figure/").length}. They are saved in this browser only, where its next user could open them.${FORGETFUL}`;
    figures.replaceChildren(
      ...[...content.rounds, { name: "mystery", title: "Mystery" }].flatMap(({ name, title }) =>
        journal.keys(`figure/${name}/`).map((key) =>
          make("li", {}, make("strong", {}, `${title}:`), ` ${journal.get(key).sentence} `, button("Remove", () => journal.set(key, undefined))),
        ),
      ),
    );
  });
  const root = make(
    "section",
    { className: "fx-report", "aria-label": "Lab report" },
    kicker,
    place,
    tally,
    figures,
    inClass ? make("p", { className: "fx-hint" }, "“Hand in” sends this report to your instructor, with your name and all that you wrote.") : "",
    make("div", { className: "fx-buttons" }, inClass ? handIn : "", button("Download my lab report", download, inClass ? "" : "fx-primary"), button("Load a report", () => picker.click()), clear, picker),
    status,
  );
  mount(el, root, model);
  noteStraySettings(content.rounds);
  const stops = [stop, owner.stop, everyLesson().follow("name", showName)];
  window.addEventListener(DOWNLOAD_REPORT, download);
  return () => {
    for (const undo of stops) undo();
    window.removeEventListener(DOWNLOAD_REPORT, download);
  };
}

export default forEachStudent(render);
