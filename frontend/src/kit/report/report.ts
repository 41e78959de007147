// Gathers what the browser has saved for a lesson. It needs no kernel to do so.
import type { OverviewTraits, Receipt, Round } from "../../messages";
import { showBanner } from "../banner";
import { DOWNLOAD_REPORT } from "../connection";
import { button, buttonRow, hint, kicker, make, saveFile, setText } from "../dom";
import { buildOwner } from "../questions/owner";
import type { View } from "../view";
import { fingerprintOf, tallyOf } from "../work/progress";
import { recordOf } from "../work/record";
import { reworded } from "../work/rewording";
import { handIn } from "../work/room";
import { changeShelf, eraseShelf, markOf, studentOn } from "../work/students";
import { reportDocument } from "./document";
import { loadReport } from "./loading";

const MYSTERY = { name: "mystery", title: "Mystery" };
// The widget is drawn afresh when the student changes, so what it was about to say is handed on.
let handedOn = "";

/** Each explorer checks its own part of a link. Only this widget knows which explorers there are. */
function noteStraySettings(rounds: Round[]) {
  const isStray = (key: string) =>
    key.includes(".") && ![...rounds, MYSTERY].some(({ name }) => key.startsWith(`${name}.`));
  const stray = [...new URLSearchParams(location.search).keys()].find(isStray);
  if (stray)
    showBanner(
      "link",
      `This link sets “${stray.slice(0, 40)}”, but this lesson has no such explorer, so it was ignored.`,
    );
}

/** Asks within the page, since VS Code blocks confirm(). A newer message takes the question's place. */
function askIn(place: HTMLElement, question: string, yes: string, otherwise = "Cancel") {
  return new Promise<boolean>((answer) => {
    const no = button(otherwise, () => answer(false));
    const choices = make(
      "span",
      { className: "fx-buttons" },
      button(yes, () => answer(true), "fx-primary"),
      no,
    );
    place.replaceChildren(question, choices);
    no.focus();
  }).finally(() => place.focus());
}

function receiptWords({ code, time }: Receipt) {
  const when = new Date(time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });
  return `Handed in at ${when}. Your receipt is ${code}.`;
}

function whereSaved() {
  const words = "Your work is saved in this browser only, where its next user could open it.";
  // Every browser on an iPad or iPhone is Safari underneath.
  if (!navigator.vendor?.startsWith("Apple")) return words;
  return `${words} This browser may erase it after seven days away: download your report, and load it when you come back.`;
}

function buildTally(view: View<OverviewTraits>) {
  const { journal } = view;
  const content = view.get("content");
  const tally = hint("");
  const figures = make("ul", { className: "fx-kept" });
  journal.follow("", () => {
    tally.textContent = `${tallyOf(journal, content)} Figures kept: ${journal.keys("figure/").length}. ${whereSaved()}`;
  });
  journal.follow("figure/", () => {
    const items = [...content.rounds, MYSTERY].flatMap(({ name, title }) =>
      journal.keys<"figure">(`figure/${name}/`).map((key) =>
        make(
          "li",
          {},
          make("strong", {}, `${title}:`),
          ` ${journal.get(key)!.sentence} `,
          button("Remove", () => journal.set(key, undefined)),
        ),
      ),
    );
    figures.replaceChildren(...items);
  });
  return [tally, figures];
}

export function buildReport(view: View<OverviewTraits>) {
  const { journal, common } = view;
  const [content, lesson] = [view.get("content"), view.get("lesson")];
  journal.update(reworded(journal.work(), content.rounds));
  const inClass = view.get("hosting") === "class";
  const student = () => studentOn(journal.shelf, lesson);
  const html = () =>
    reportDocument(content, recordOf(lesson, markOf(common), journal.work(), student()));
  const heading = kicker("");
  const owner = buildOwner(view);
  const status = make("p", { role: "status", tabIndex: -1 });
  const receipt = make("p", { role: "status" });
  const fingerprint = () => fingerprintOf(journal, student().name);
  const picker = make("input", {
    type: "file",
    accept: ".html,.htm",
    hidden: true,
    "aria-label": "A lab report to load",
  });

  const saying = (action: () => Promise<string>) => async () => {
    status.textContent = await action().catch((error: Error) => error.message);
  };

  function download() {
    const words = student()
      .name.normalize()
      .match(/[\p{L}\p{M}\p{N}]+/gu);
    const who = words?.join("-").slice(0, 40) ?? `unnamed-${markOf(common).slice(0, 6)}`;
    saveFile(`lab-report-${lesson}-${who}.html`, "text/html", [html()]);
  }

  async function load() {
    const file = picker.files?.[0];
    picker.value = ""; // Otherwise choosing the same file again would count as no change.
    if (!file) return "";
    const shelf = await loadReport(file, lesson, content, (...words) => askIn(status, ...words));
    if (shelf === journal.shelf) return "Your report is loaded. Carry on where you left off.";
    const { name } = studentOn(shelf, lesson);
    handedOn = `${name ? `${name}’s` : "The"} report is loaded. The work that was here before is kept: to go back to it, press “Not you?” at the top.`;
    changeShelf(shelf);
    return "";
  }

  async function send() {
    if (!student().name) {
      heading.after(owner.element);
      owner.focus();
      return "Add your name and then hand in, so that your instructor knows whose work this is.";
    }
    status.textContent = "Sending…";
    try {
      const sent = fingerprint();
      journal.set("receipt", { ...(await handIn(html())), sent });
      return "";
    } catch (error) {
      return `Not handed in. ${(error as Error).message}`;
    }
  }

  function showReceipt() {
    const given = journal.get("receipt");
    const hasChanged = given?.sent && given.sent !== fingerprint();
    const advice = hasChanged
      ? "Your work has changed since then: hand in again."
      : "If you do more, hand in again.";
    setText(receipt, inClass && given ? `${receiptWords(given)} ${advice}` : "");
  }

  async function erase() {
    const whose = student().name ? `${student().name}’s` : "your";
    const question = `Erase ${whose} name, answers and figures from this browser, for every lesson?`;
    if (!(await askIn(status, question, "Erase them"))) return "Nothing was erased.";
    handedOn = "Your saved work is erased.";
    eraseShelf();
    return "";
  }

  const root = make(
    "section",
    { className: "fx-report", "aria-label": "Lab report" },
    heading,
    // A notebook that was copied before lessons had outlines asks nowhere else.
    document.querySelector(".fx-outline") ? "" : owner.element,
    ...buildTally(view),
    inClass
      ? hint(
          "“Hand in” sends this report to your instructor, with your name and all that you wrote.",
        )
      : "",
    buttonRow(
      inClass ? button("Hand in", saying(send), "fx-primary") : "",
      button("Download my lab report", download, inClass ? "" : "fx-primary"),
      button("Load a report", () => picker.click()),
      button("Clear my saved work", saying(erase)),
      picker,
    ),
    status,
    receipt,
  );
  picker.addEventListener("change", saying(load));
  window.addEventListener(DOWNLOAD_REPORT, download, { signal: view.signal });
  common.follow("name", () => {
    heading.textContent = student().name
      ? `Lab report of ${student().name}`
      : "Your lab report, with no name yet";
  });
  for (const saved of [journal, common]) saved.follow("", showReceipt);
  status.textContent = handedOn;
  if (handedOn) queueMicrotask(() => status.focus());
  handedOn = "";
  noteStraySettings(content.rounds);
  return root;
}
