// An explorer's frame: its parts, and how they follow the kernel's views.

function buildJob(model) {
  const bar = make("progress", { max: 1, "aria-label": "Progress" });
  const doing = make("span");
  const stop = button("Cancel", () => model.send({ type: model.get("job").stopped ? "rerun" : "cancel" }));
  const element = make("div", { className: "fx-job" }, bar, doing, stop);
  follow(model, "job", (job) => {
    element.hidden = !("done" in job);
    if (job.done || job.stopped) bar.value = job.done;
    else bar.removeAttribute("value");
    doing.textContent = job.stopped ? "Stopped before the end. Downloads need a full run." : `${job.doing}…`;
    stop.textContent = job.stopped ? "Run again" : "Cancel";
  });
  return element;
}

// Saves each goal when it is first met, and shows the next one beside the plot.
function buildGoals(model) {
  const { name } = model.get("recipe");
  const journal = journalOf(model);
  const element = make("p", { className: "fx-goal", role: "status" });
  follow(model, "shown", ({ goals = [], settings, sentence, error }) => {
    const met = error ? [] : goals.filter(([, isMet]) => isMet).map(([prompt]) => prompt);
    for (const prompt of met.filter((prompt) => !journal.get(`goal/${name}/${prompt}`))) {
      const helped = Boolean(journal.get(`key/${name}/${prompt}`));
      journal.set(`goal/${name}/${prompt}`, { prompt, settings: settingWords(model, settings), sentence, helped });
    }
    const [next] = goals.find(([prompt]) => !journal.get(`goal/${name}/${prompt}`)) ?? [];
    const prompt = met.at(-1) ?? next ?? goals.at(-1)?.[0] ?? "";
    const label = met.length ? "✓ Goal met. " : next ? "Goal. " : "Goal met earlier. ";
    element.hidden = !prompt;
    element.classList.toggle("fx-met", met.length > 0);
    if (element.textContent !== label + prompt.replaceAll("*", "")) element.replaceChildren(make("strong", {}, label), ...prose(prompt));
  });
  return element;
}

// Narrows the plots until the explorer fits its window. They do not grow back while sliders move.
function keepWithinWindow(root, pictures) {
  const [widest, narrowest, topBar] = [460, 330, 30];
  let width = widest;
  const fit = () => {
    if (root.clientWidth < 960 || root.matches(".fx-presenting, :has(details[open])")) return;
    while (root.offsetHeight > innerHeight - topBar && width > narrowest) {
      const before = root.offsetHeight;
      pictures.style.setProperty("--plot", `${(width -= 10)}px`);
      // Something else, such as the controls, is what makes it tall.
      if (root.offsetHeight === before && pictures.querySelector(".fx-panel")?.offsetWidth >= width) return pictures.style.setProperty("--plot", `${(width += 10)}px`);
    }
  };
  const refit = () => (pictures.style.setProperty("--plot", `${(width = widest)}px`), fit());
  const sizes = new ResizeObserver(() => requestAnimationFrame(fit));
  sizes.observe(root);
  window.addEventListener("resize", refit);
  return { stop: () => (sizes.disconnect(), window.removeEventListener("resize", refit)) };
}

// Where the browser has no full screen, as on a phone, the explorer still fills the window.
function presentButton(model, root) {
  const show = (isOn) => {
    root().classList.toggle("fx-presenting", isOn);
    element.textContent = isOn ? "Leave full screen" : "Full screen";
  };
  const element = button("Full screen", () => {
    if (root().classList.contains("fx-presenting")) return document.fullscreenElement ? document.exitFullscreen() : show(false);
    root().onfullscreenchange = () => show(document.fullscreenElement === root());
    model.send({ type: "sharpen" });
    show(true);
    root().requestFullscreen?.().catch(() => {});
  });
  return element;
}

// The last student's picture goes at once, or its goal would be credited to the next.
function forgetExplorer(model) {
  const blank = { settings: defaultsOf(model), work: {}, shown: {}, film: {}, complaints: [] };
  for (const [trait, value] of Object.entries(blank)) model.set(trait, value);
  model.save_changes();
  model.send({ type: "forget" });
}

function buildExplorer(model) {
  const { name, title, controls } = model.get("recipe");
  const settings = buildSettings(model);
  const panels = buildPanels(model);
  const player = buildPlayer(panels.element, () => takeaway.keepAgain());
  const takeaway = buildTakeaway(model, player.still, buildGhostBar(model), presentButton(model, () => root));
  const formula = make("div", { className: "fx-formula" });
  const pictures = make("div", { className: "fx-pictures" }, player.element, panels.element);
  panels.element.before(lateNote());
  const sentence = make("p", { className: "fx-sentence", role: "status" });
  const offer = button("", () => model.send({ type: "accept" }), "fx-primary");
  const alerts = make("div", { role: "alert" });
  const [findings, warnings, notes] = ["fx-findings", "fx-warnings", "fx-notes"].map((className) => make("ul", { className }));
  const result = make("div", { className: "fx-result" }, formula, pictures, sentence, findings, buildGoals(model), offer, takeaway.shortcut, warnings, notes);
  const output = make("div", { className: "fx-output" }, alerts, result, buildJob(model));
  const root = make(
    "section",
    { className: "fx-explorer", id: name, "aria-label": title },
    make("div", { className: "fx-heading" }, make("strong", {}, title), settings.bar),
    make("div", { className: "fx-body" }, settings.column, output),
    takeaway.element,
  );
  const records = controls.filter((control) => control.columns).map((control) => bindRecord(model, control));
  const hunts = records.filter(({ control }) => control.kind === "hunt").map((record) => buildHunt(model, record));
  const piles = records.filter(({ control }) => control.kind === "pile").map((record) => buildPile(model, record, root));
  pictures.prepend(...hunts.map((hunt) => hunt.element));
  settings.bar.append(...piles.map((pile) => pile.element));

  const showStatus = () => {
    const [shown, job] = [model.get("shown"), model.get("job")];
    const messages = [...model.get("complaints"), shown.error].filter(Boolean);
    alerts.replaceChildren(...messages.map((text) => make("p", { className: "fx-alert" }, text)));
    // A picture that no longer matches the controls is faded, and cannot be downloaded.
    const stale = Boolean(job.stale || (shown.error && shown.frames));
    result.classList.toggle("fx-stale", stale);
    root.setAttribute("aria-busy", !shown.sentence && !shown.error ? !job.stopped : "done" in job && !job.stopped);
    takeaway.show(shown, Boolean(shown.frames) && !stale && !shown.draft);
  };
  let drawn;
  const showView = () => {
    const shown = (drawn = model.get("shown"));
    panels.show(shown);
    root.dataset.panels = panels.element.children.length;
    player.show(model.get("film"), shown);
    showFormula(formula, settings.column, shown);
    // What a student's own rows come to is part of their report, with no need to keep it by hand.
    if (records.length && shown.frames && !shown.error) {
      journalOf(model).set(`result/${name}`, records.some((record) => record.rows().length) ? figureOf(model) : undefined);
    }
    sentence.textContent = shown.sentence ?? (shown.error ? "" : "Drawing…");
    findings.classList.toggle("fx-behind", Boolean(shown.behind_from));
    offer.textContent = shown.offer ?? "";
    offer.hidden = !shown.offer;
    for (const [list, texts = []] of [[findings, shown.findings], [warnings, shown.warnings], [notes, shown.notes]]) list.replaceChildren(...texts.map((text) => make("li", {}, text)));
    showStatus();
  };
  // A new film can come with the same plots, but never without some.
  model.on("change:film", () => model.get("shown") === drawn && showView());
  follow(model, "shown", showView);
  model.on("change:job change:complaints", showStatus);

  const showSolution = ({ detail }) => (settings.jump(detail), root.scrollIntoView(), root.focus({ preventScroll: true }));
  window.addEventListener(`frexplore-apply-${name}`, showSolution);
  const approach = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    approach.disconnect();
    model.send({ type: "near" });
  }, { rootMargin: "300px" });
  approach.observe(root);
  model.send({ type: "open", query: arrivalQuery().toString(), sharp: devicePixelRatio > 1.2 });
  // The widgets above are still taking their places, so a link's target is sought more than once.
  if (location.hash === `#${name}`) for (const wait of [0, 700]) setTimeout(() => root.scrollIntoView(), wait);

  const parts = [player, keepWithinWindow(root, pictures), ...records, ...hunts, ...piles, { stop: veil(model, root) }];
  const stop = () => (parts.forEach((part) => part.stop()), window.removeEventListener(`frexplore-apply-${name}`, showSolution));
  return { root, column: settings.column, reset: settings.reset, stop };
}
