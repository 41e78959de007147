// How many steps a part has, and how many of them the student has taken.
function progressOf(journal, { name, options, tasks, games }) {
  const predicted = predictionIn(journal, name, options.map(({ text }) => text)) || journal.get(`skipped/${name}`);
  const played = Object.entries(games).map(([game, trials]) => journal.get(`record/${name}/${game}`)?.rows?.length >= trials);
  const steps = [options.length ? predicted : journal.get(`seen/${name}`), ...played, ...tasks.map((task) => isAttempted(journal, name, task))];
  return [steps.filter(Boolean).length, steps.length];
}

function render({ model, el }) {
  const { rounds, mystery } = model.get("content");
  const journal = journalOf(model);
  const parts = rounds.map((round) => ({ ...round, progress: () => progressOf(journal, round) }));
  if (mystery) parts.push({ name: "mystery", title: "Mystery", progress: () => [Number(casesIn(journal).some((one) => one.verdict)), 1] });

  // A part starts at its heading, which is the last one above its explorer.
  const visit = (name) => {
    const explorer = document.getElementById(name);
    const headings = [...document.querySelectorAll(".jp-MarkdownOutput h2")];
    const above = headings.findLast((heading) => explorer?.compareDocumentPosition(heading) & Node.DOCUMENT_POSITION_PRECEDING);
    (above ?? explorer)?.scrollIntoView();
  };
  const links = parts.map(({ name }) => button("", () => visit(name)));
  const list = make("ol", {}, ...links.map((link) => make("li", {}, link)));
  const bar = make("nav", { "aria-label": "Parts of this lesson" }, list);
  const holder = make("div", {}, bar);
  const summary = make("span", { className: "fx-kicker" });
  const explore = make("input", { type: "checkbox", onchange: () => everyLesson().set("explore", explore.checked || undefined) });
  const choice = make("label", { className: "fx-hint" }, explore, " Just explore: in every lesson, show the explorers without waiting for my predictions");

  const showProgress = () => {
    const shares = parts.map(({ title, progress }, i) => {
      const [done, steps] = progress();
      const words = `${i + 1}. ${title}: ${done} of ${steps} steps done`;
      if (links[i].title === words) return done / steps;
      links[i].replaceChildren(make("b", {}, done === steps ? "✓" : `${i + 1}`), make("span", {}, ` ${title}`));
      links[i].style.setProperty("--done", `${(100 * done) / steps}%`);
      links[i].setAttribute("aria-label", (links[i].title = words));
      return done / steps;
    });
    summary.textContent = `Your progress: ${shares.filter((share) => share === 1).length} of ${parts.length} parts`;
  };
  const stops = [journal.follow("", showProgress), everyLesson().follow("explore", (chosen) => (explore.checked = Boolean(chosen)))];
  let shared = "";
  if (model.get("hosting") === "class") {
    const shares = () => Object.fromEntries(parts.map(({ name, progress }) => [name, progress().reduce((done, steps) => done / steps)]));
    stops.push(shareWithRoom(model.get("lesson"), shares));
    shared = make("p", { className: "fx-hint" }, "Your instructor's board counts your progress, predictions and disc counts, without your name. Your name and what you write stay in this browser until you hand in.");
  }
  // Once it is scrolled past, the list stays as a slim bar at the top of the dashboard.
  const sight = new IntersectionObserver((entries) => {
    const { isIntersecting, boundingClientRect: box } = entries.at(-1);
    const isPast = inDashboard() && !isIntersecting && box.top < 0;
    holder.style.height = isPast ? `${box.height}px` : "";
    bar.classList.toggle("fx-docked", isPast);
  }, { rootMargin: "0px 0px 100000px 0px" });
  sight.observe(holder);
  const owner = buildOwner(model.get("lesson"));
  stops.push(owner.stop);
  mount(el, make("div", { className: "fx-outline" }, owner.element, summary, holder, choice, shared), model);
  return () => (stops.forEach((stop) => stop()), sight.disconnect());
}

export default forEachStudent(render);
