// Says whose work this is, asks for a name once, and lets the next student start afresh.
import { button, buttonRow, make } from "../dom";
import type { View } from "../view";
import { isNamesake } from "../work/joining";
import { allStudents, changeShelf, newShelf, type Student, studentOn } from "../work/students";

const MOST_FORMER_NAMES = 5;
// The widgets are drawn afresh when the student changes, so the keyboard's place is handed on.
let wantsFocus = false;

function changeStudent(shelf: string) {
  wantsFocus = true;
  changeShelf(shelf);
}

/** Work with no name, or under one that is used twice, is told apart by its place in time. */
function waysBack(students: Student[]) {
  const labels = students.map((one) =>
    [one.name || "Work with no name", one.number].filter(Boolean).join(", "),
  );
  return students.map((one, i) => {
    const isAmbiguous = labels.indexOf(labels[i]) !== labels.lastIndexOf(labels[i]);
    const began = one.shelf
      ? `begun ${new Date(parseInt(one.shelf, 36)).toLocaleString()}`
      : "the earliest";
    return button(isAmbiguous ? `${labels[i]} (${began})` : labels[i], () =>
      changeStudent(one.shelf),
    );
  });
}

export function buildOwner(view: View) {
  const { journal, common } = view;
  const student = () => studentOn(journal.shelf, view.get("lesson"));
  let isAsking = !student().name;
  let isCorrecting = false;

  const name = make("input", { maxLength: 100, autocomplete: "off" });
  const number = make("input", { maxLength: 40, autocomplete: "off" });
  const complaint = make("span", { className: "fx-rule", role: "alert" });
  const form = make(
    "form",
    {},
    make("label", {}, "Your name", name),
    make("label", {}, "Student number (optional)", number),
    make("button", {}, "Save my name"),
    complaint,
  );
  const words = make("span", { tabIndex: -1 });
  const leave = button("Not you?", () => changeStudent(newShelf()));
  const correct = button("Correct my name", () => {
    // Otherwise the next student could take this work over with no trace.
    common.set("formerly", [...student().formerly, student().name].slice(-MOST_FORMER_NAMES));
    isCorrecting = true;
    ask(true);
  });
  const others = allStudents(view.get("lesson")).filter(
    (one) => one.shelf !== journal.shelf && one.hasWork,
  );
  const earlier = buttonRow("Or carry on with work that is kept here:", ...waysBack(others));
  const namesake = make("div", { role: "alert" });
  const element = make(
    "div",
    { className: "fx-owner", role: "group", "aria-label": "Whose work this is" },
    buttonRow(words, leave, correct),
    form,
    namesake,
    earlier,
  );

  function show() {
    const now = student();
    if (document.activeElement !== name) name.value = now.name;
    if (document.activeElement !== number) number.value = now.number;
    if (!isAsking) {
      words.replaceChildren(
        "This is ",
        make("strong", {}, now.name),
        `’s work${now.number && ` (${now.number})`}.`,
      );
    } else if (isCorrecting) {
      words.textContent =
        "Your instructor will also see the name that this work had before. To start work of your own, press “Not you?”.";
    } else if (now.hasWork && !now.name) {
      words.textContent = "The work saved here has no name yet. If it is yours, add your name.";
    } else words.textContent = "Add your name once, and every lesson will save your work under it.";
    form.hidden = !isAsking;
    correct.hidden = isAsking;
    leave.hidden = isAsking && !isCorrecting && !now.hasWork;
    earlier.hidden = !others.length || namesake.hasChildNodes() || (now.hasWork && !isAsking);
  }

  const focus = () => (isAsking ? name : words).focus();

  function ask(isWanted: boolean) {
    isAsking = isWanted;
    show();
    focus();
  }

  /** A student who comes back may well type their name again, and would start from nothing. */
  function offerReturn(known: Student) {
    const yes = button("Yes, carry on with it", () => changeStudent(known.shelf), "fx-primary");
    const no = button("No, that is someone else", () => {
      namesake.replaceChildren();
      focus();
    });
    namesake.replaceChildren(
      buttonRow(`This computer already has work by ${known.name}. Is it yours?`, yes, no),
    );
    earlier.hidden = true;
    yes.focus();
  }

  name.addEventListener("input", () => {
    journal.set("name", undefined);
    common.set("name", name.value || undefined);
  });
  number.addEventListener("input", () => common.set("number", number.value || undefined));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    complaint.textContent = name.value.trim() ? "" : "Type your name first.";
    ask(!name.value.trim());
    const known = others.find((one) => isNamesake(one, student()));
    if (known) offerReturn(known);
  });
  journal.follow("", show);
  common.follow("number", show);
  common.follow("name", () => {
    // The name may have been given in another tab, or by a report that was loaded.
    if (!form.contains(document.activeElement)) isAsking = !student().name;
    show();
  });
  if (wantsFocus) queueMicrotask(focus);
  wantsFocus = false;
  return { element, focus };
}
