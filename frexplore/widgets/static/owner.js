// Says whose work this is, asks for a name once, and lets the next student start afresh.
// The widgets are drawn afresh when the student changes, so the keyboard's place is handed on.
let wantsFocus = false;

function changeStudent(shelf) {
  wantsFocus = true;
  changeShelf(shelf);
}

function buildOwner(lesson) {
  const [journal, common] = [journalAt(lesson), everyLesson()];
  const student = () => studentOn(openShelf(), lesson);
  let isAsking = !student().name;

  const name = make("input", { maxLength: 100, autocomplete: "off" });
  const number = make("input", { maxLength: 40, autocomplete: "off" });
  name.oninput = () => {
    isAsking = true;
    const typed = name.value;
    journal.set("name", undefined);
    common.set("name", typed || undefined);
  };
  number.oninput = () => common.set("number", number.value || undefined);
  const complaint = make("span", { className: "fx-rule", role: "alert" });
  const form = make("form", {}, make("label", {}, "Your name", name), make("label", {}, "Student number (optional)", number), make("button", {}, "Save my name"), complaint);
  form.onsubmit = (event) => {
    event.preventDefault();
    isAsking = !name.value.trim();
    complaint.textContent = isAsking ? "Type your name first." : "";
    show();
    focus();
  };

  const words = make("span", { tabIndex: -1 });
  const leave = button("Not you?", () => changeStudent(newShelf()));
  const correct = button("Correct my name", () => {
    // Otherwise the next student could take this work over with no trace.
    common.set("formerly", [...student().formerly, student().name].slice(-5));
    isAsking = true;
    show();
    focus();
  });
  const others = allStudents(lesson).filter((one) => one.shelf !== openShelf() && (one.name || one.hasWork));
  const returns = others.map((one, i) => button(one.name ? [one.name, one.number].filter(Boolean).join(", ") : `Work with no name (${i + 1})`, () => changeStudent(one.shelf)));
  const earlier = make("div", { className: "fx-buttons" }, "Or carry on with work that is kept here:", ...returns);
  const element = make("div", { className: "fx-owner", role: "group", "aria-label": "Whose work this is" }, make("div", { className: "fx-buttons" }, words, leave, correct), form, earlier);

  function show() {
    const now = student();
    if (document.activeElement !== name) name.value = now.name;
    if (document.activeElement !== number) number.value = now.number;
    if (!isAsking) words.replaceChildren("This is ", make("strong", {}, now.name), `’s work${now.number ? ` (${now.number})` : ""}.`);
    else if (now.hasWork && !now.name) words.textContent = "The work saved here has no name yet. If it is yours, add your name.";
    else words.textContent = "Add your name once, and every lesson will save your work under it.";
    form.hidden = !isAsking;
    correct.hidden = isAsking;
    leave.hidden = isAsking && !now.hasWork;
    earlier.hidden = !others.length || (now.hasWork && !isAsking);
  }

  function follow() {
    // The name may have been given in another tab, or by a report that was loaded.
    if (!form.contains(document.activeElement) && !isAsking !== Boolean(student().name)) isAsking = !student().name;
    show();
  }

  const focus = () => (isAsking ? name : words).focus();
  const stops = [journal.follow("", show), common.follow("name", follow), common.follow("number", show)];
  if (wantsFocus) queueMicrotask(focus);
  wantsFocus = false;
  return { element, focus, stop: () => stops.forEach((stop) => stop()) };
}
