"""Scripted players of the disc game. They press the page's own rules, on a clock of their own."""

import numpy as np
import pandas as pd

from frexplore.lessons.start_here import discs
from tests.reference import ROOT

# The seconds between presses, their relative spread, and how the next pad is chosen.
STYLES = {
    "random taps": (0.4, 0.3, "anywhere"),
    "careful": (0.6, 0.3, "unopened"),
    "sweeps": (0.12, 0.1, "next"),
    "steady sweeps": (0.5, 0, "next"),
    "slow": (1, 0.3, "anywhere"),
    "frantic": (0.06, 0.5, "anywhere"),
}

_PLAY = """async ({ kit, pads, densities, seconds, bites, games, style: [pace, spread, aim] }) => {
  const { startTrial } = await import(URL.createObjectURL(new Blob([kit], { type: "text/javascript" })));
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const cells = pads[0] * pads[1];
  const play = (prey) => {
    const trial = startTrial({ cells, prey, bites, seconds }, random);
    let cell = 0;
    for (let now = pace; now < seconds; now += pace * (1 + spread * 1.73 * (2 * random() - 1))) {
      do cell = aim === "next" ? (cell + 1) % cells : Math.floor(random() * cells);
      while (aim === "unopened" && trial.opened.has(cell));
      trial.press(now, cell);
    }
    return trial.row("you");
  };
  return Array.from({ length: games }, () => densities.map(play));
}"""


def play(page, style, games, bites=discs.BITES.default):
    """Return a row for each game: the fitted h over the clocked one, and the counts by density."""
    rules = {"pads": discs.GAME.pads, "densities": discs.DENSITIES, "seconds": discs.SECONDS}
    rules |= {"bites": bites, "games": games, "style": STYLES[style]}
    rules["kit"] = (ROOT / "frexplore/widgets/static/widgets.js").read_text("utf-8")
    results = []
    for rows in page.evaluate(_PLAY, rules):
        (series,) = discs.series_of(pd.DataFrame(rows))
        ratio = series.fit.params["h"] / series.clocked if series.has_ceiling else np.nan
        results.append({"ratio": ratio} | {row["prey"]: row["eaten"] for row in rows})
    return pd.DataFrame(results)
