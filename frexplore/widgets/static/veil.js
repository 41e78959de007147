// Commitment: a round stays veiled until its prediction is locked in or passed over.
const everyLesson = () => journalAt("all");

const predictionIn = (journal, round, options) => {
  const saved = journal.get(`prediction/${round}`);
  return options.includes(saved?.choice) ? saved : null;
};

// The address as it was on arrival. Later it follows the settings.
const arrivalQuery = () => new URLSearchParams(inDashboard() ? (window.frexploreArrival ??= location.search) : location.search);

// A link's settings are for everyone. Those in a page that was reloaded are the last student's.
function returnToArrival() {
  if (!inDashboard()) return;
  const isLink = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  const query = new URLSearchParams([...arrivalQuery()].filter(([key]) => isLink || !key.includes("."))).toString();
  window.frexploreArrival = query;
  history.replaceState(null, "", location.pathname + (query && `?${query}`));
}

function isVeiled(model, round) {
  const [journal, options, query] = [journalOf(model), model.get("options"), arrivalQuery()];
  const isLinked = query.get("show") === "all" || [...query.keys()].some((key) => key.startsWith(`${round}.`));
  const isWaived = isLinked || everyLesson().get("explore") || journal.get(`skipped/${round}`);
  return options.length > 0 && !isWaived && !predictionIn(journal, round, options);
}

// Calls now, and whenever the round is veiled or unveiled. Returns its undoing.
function followVeil(model, round, update) {
  let last;
  const check = () => last !== isVeiled(model, round) && update((last = isVeiled(model, round)));
  const stops = [journalOf(model).follow("", check), everyLesson().follow("explore", check)];
  model.on("change:options", check);
  return () => stops.forEach((stop) => stop());
}

// Hides all of an explorer but its title, and notes when it is first seen.
function veil(model, root) {
  const { name, title } = model.get("recipe");
  const journal = journalOf(model);
  const then = (action) => () => (action(), root.focus({ preventScroll: true }));
  const cover = make(
    "div",
    { className: "fx-veil" },
    make("strong", {}, title),
    make("p", {}, "Lock in your prediction above to see this."),
    make(
      "div",
      { className: "fx-buttons" },
      button("Skip this prediction", then(() => journal.set(`skipped/${name}`, true))),
      button("Just explore: skip them all", then(() => everyLesson().set("explore", true))),
    ),
  );
  root.tabIndex = -1;
  root.append(cover);
  const sight = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    sight.disconnect();
    if (model.get("lesson")) journal.set(`seen/${name}`, true);
  });
  const stop = followVeil(model, name, (veiled) => {
    root.classList.toggle("fx-veiled", veiled);
    cover.hidden = !veiled;
    if (veiled) sight.disconnect();
    else sight.observe(root);
  });
  return () => (stop(), sight.disconnect());
}
