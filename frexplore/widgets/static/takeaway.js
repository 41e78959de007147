// What a student can take away: files, a link to these settings, and the code.

// Links name every setting as explorer.control=value, so that they outlive a change of defaults.
function withSettings(address, name, settings) {
  const url = new URL(address);
  for (const key of [...url.searchParams.keys()]) {
    if (key.startsWith(`${name}.`)) url.searchParams.delete(key);
  }
  for (const [key, value] of Object.entries(settings)) url.searchParams.set(`${name}.${key}`, value);
  return url;
}

// A link made in JupyterLab or Notebook opens the dashboard's view of the same notebook.
// An editor with no server of its own, such as VS Code, links to where `frexplore` would serve it.
function dashboardAddress(model) {
  const config = document.getElementById("jupyter-config-data");
  if (!config) return `http://127.0.0.1:8866/voila/render/${model.get("notebook")}`;
  if (inDashboard()) return location.origin + location.pathname;
  const base = new URL(JSON.parse(config.textContent).baseUrl, location.origin).pathname;
  const path = location.pathname.slice(base.length).replace(/^((lab|doc)(\/workspaces\/[^/]+)?\/tree|notebooks)\//, "");
  return `${location.origin}${base}voila/render/${path}`;
}

function figureOf(model, still = { frames: [], titles: [], words: "" }) {
  const { frames, titles, sentence, credit, settings, warnings, findings = [] } = model.get("shown");
  return {
    frames: [...still.frames, ...(still.replacesPlots ? [] : frames)],
    titles: [...still.titles, ...titles],
    sentence: [still.words, sentence, ...findings, ...warnings].join(" ").trim(),
    credit,
    settings: [...settingWords(model, settings), ghostWords(model)].filter(Boolean),
  };
}

function settingsLink(model, name) {
  const url = withSettings(dashboardAddress(model), name, model.get("settings"));
  url.hash = name;
  return url.href;
}

function buildTakeaway(model, still, ...neighbours) {
  const { name } = model.get("recipe");
  const download = downloader(model);
  const files = Object.entries({ png: "Figure (PNG)", svg: "Figure (SVG)", csv: "Numbers (CSV)" }).map(
    ([kind, text]) => button(text, () => download(kind)),
  );
  const shortcut = button("", () => files[2].click(), "fx-primary");
  const link = make("input", { readOnly: true, "aria-label": "Link to these settings" });
  const copy = button("Copy link", async () => {
    link.select();
    try {
      await navigator.clipboard.writeText(link.value);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "Press Ctrl+C";
    }
  });
  const code = make("pre", { tabIndex: 0, "aria-label": "Python code" });
  const element = fold(
    "Take it with you: figure, numbers, link, code",
    make("div", { className: "fx-buttons" }, ...files),
    make("div", { className: "fx-link" }, link, copy),
    model.get("hosting") === "binder" ? make("p", { className: "fx-hint" }, "On Binder, this link works only until this launch ends. To keep the settings, keep the figure for your report.") : "",
    code,
  );
  const showLink = () => {
    link.value = settingsLink(model, name);
    copy.textContent = "Copy link";
  };
  element.ontoggle = showLink;
  follow(model, "settings", showLink);
  const keep = keepButton(model, name, () => figureOf(model, still()));
  const onward = make("a", { className: "fx-onward", target: inDashboard() ? "" : "_blank" });
  const show = (shown, current) => {
    keep.offer(current);
    const [words, address] = shown.onward ?? ["", ""];
    Object.assign(onward, { textContent: words, href: new URL(address, dashboardAddress(model)), hidden: !words });
    code.textContent = shown.code ?? "";
    code.hidden = !current;
    Object.assign(shortcut, { textContent: shown.table_button ?? "", hidden: !shown.table_button, disabled: !current });
    for (const file of files) file.disabled = !current;
  };
  return { element: make("div", { className: "fx-takeaway" }, element, ...neighbours, onward, keep.element), shortcut, show, keepAgain: keep.again };
}
