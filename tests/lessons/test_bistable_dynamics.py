"""What lesson 4 concludes, checked against its explorers and against plain simulation."""

from collections import Counter

import nbformat
import numpy as np
import pytest

import frexplore as fx
from frexplore.lessons.bistable_dynamics import common, mystery, phase_plane
from frexplore.widgets import Case
from frexplore.widgets.canvas import figure_of
from tests.lessons.catalogue import NOTEBOOKS, ROUNDS, asked_numbers, settings_of, view


def drawn(shown, panel=0):
    (ax,) = figure_of([shown.panels[panel]]).axes
    return ax


def late_swing(system, start, days=3000):
    """Return the range of the prey at the end of a long run, with no help from the return map."""
    return np.ptp(system.trajectory(start, np.linspace(days - 200, days, 201), 1e-8).prey)


def test_the_coding_task(capsys):
    cells = nbformat.read(NOTEBOOKS[4], 4).cells
    (code,) = (c.source for c in cells if "import frexplore as fx" in c.source)
    exec(code, {})
    assert capsys.readouterr().out.split() == ["multi_prey", "bistable", "H2", "limit_cycle"]


def test_enrichment_raises_the_predators_equilibrium_and_deepens_the_crash():
    ponds = [common.system(1, K) for K in (90, 160, 200, 250)]
    prey, predators = np.transpose([pond.equilibrium() for pond in ponds])
    assert np.ptp(prey) < 1e-9
    assert (np.diff(predators) > 0).all()
    assert (np.diff([pond.cycles()[0].prey[0] for pond in ponds[1:]]) < 0).all()
    assert "settle there" in view("enrichment", "Before fertilising").sentence
    assert "would hold 58 prey" in view("enrichment", "After fertilising").sentence
    assert "would be gone" in view("enrichment", "A very rich pond").sentence


def test_stability_is_lost_as_the_hump_passes_the_upright_line():
    levels = np.linspace(1, 100, 2000)
    for K, is_stable in (113, True), (115, False):
        pond = common.system(1, K)
        hump = levels[pond.prey_isocline(levels).argmax()]
        assert (hump < pond.predator_isocline()) == is_stable
        assert view("enrichment", {"K": K}).measures["stable"] == is_stable


def test_a_rich_pond_with_large_n_cycles_round_a_stable_equilibrium():
    shown = view("enrichment", {"n": 10})
    assert shown.measures["stable"]
    assert "The prey cycle" in shown.sentence


def test_the_film_follows_the_logarithmic_lines():
    shown = view("enrichment", "A very rich pond")
    (_, reading, _), _ = shown.panels[0].tracks
    heights = drawn(shown).lines[0].get_ydata()
    assert shown.film.readings[reading] == pytest.approx(heights, abs=1e-3)
    assert 10**heights == pytest.approx(shown.table.prey.to_numpy())


@pytest.mark.parametrize("name", ["enrichment", "phase_plane"])
def test_dragging_the_start_moves_the_run(name):
    (handle,) = (handle for panel in view(name).panels for handle in panel.handles)
    assert view(name, handle.move(60, 35)).table.iloc[0].tolist() == pytest.approx([0, 60, 35])


def test_starts_of_this_pond_pile_up_with_the_mark_of_their_fate():
    tried = [(31, 25), (31, 20), (16, 60), (100, 20), (10, 19)]
    rows = [{"prey": x, "predators": y, "K": 130, "n": 10} for x, y in tried]
    others = [rows[0] | {"prey": 70, "K": 90}, rows[0] | {"prey": 80, "n": 1}]
    shown = ROUNDS["phase_plane"].explorer.view(starts=rows + others)
    marks = {
        line.get_marker(): set(map(tuple, line.get_xydata()))
        for line in drawn(shown).lines
        if line.get_marker() in ("s", "^")
    }
    cycling = {start for start in tried if late_swing(common.system(10, 130), start) > 1}
    assert marks["^"] == cycling == {(31, 20), (16, 60), (100, 20)}
    assert marks["s"] == {*tried, (22, 20)} - cycling
    assert "3 of your 6" in shown.sentence


def test_the_basin_is_drawn_only_when_asked_for():
    for preset in [None, *ROUNDS["phase_plane"].explorer.presets, {"basin": "drawn"}]:
        ax, asked = drawn(view("phase_plane", preset)), preset == {"basin": "drawn"}
        assert ("unstable cycle" in [line.get_label() for line in ax.lines]) == asked
        assert bool(ax.patches) == asked


def test_the_eigenvalues_forecast_is_the_linear_solution_and_fails_far_out():
    pond, start = common.system(10, 130), (45, 20)
    rate, (prey, predators) = pond.eigenvalues()[0], pond.equilibrium()
    expected = phase_plane.forecast(pond, start)
    # One more predator takes m / e more prey a day.
    offset, time = start[0] - prey, expected.time.to_numpy()
    slope = 2 * rate.real * offset - 0.08 / 0.25 * (start[1] - predators)
    wave = (offset - 1j * (slope - rate.real * offset) / rate.imag) * np.exp(rate * time)
    assert expected.prey.to_numpy() == pytest.approx(prey + wave.real, abs=0.1)
    assert late_swing(pond, start) > 100
    near = (17, 22)
    assert (
        phase_plane.forecast(pond, near).prey - pond.trajectory(near, 500).prey
    ).abs().max() < 0.1


def test_a_poorer_pond_and_a_type_ii_predator_have_one_state():
    assert not common.system(10, 90).cycles()
    assert common.system(1, 130).regime() == "limit_cycle"


def test_each_tenfold_step_to_the_edge_adds_the_same_wait():
    ((days, within),) = asked_numbers("knife_edge")
    read = view("knife_edge").panels[2].read
    waits = [float(read(gap, 0).split()[-4]) for gap in (0.1, 0.01, 1e-3, 1e-4, 1e-5)]
    assert np.diff(waits) == pytest.approx(days, abs=within)
    assert 4.5 < days / common.system(10, 100).cycles()[0].period < 5


def test_two_fates_look_alike_for_over_a_year():
    back, caught = (
        view("knife_edge", f"Just {side} the edge").table for side in ("short of", "over")
    )
    apart = (back.prey - caught.prey).abs()
    assert apart[back.time < 400].max() < np.ptp(back.prey) / 20
    assert apart.max() > 30


def test_cutting_back_by_a_tenth_stops_the_cycles_of_type_ii_only():
    for n, goes_on in (6, True), (1, False):
        onset = common.system(n, 100).boundaries(250).hopf
        cycle = common.system(n, 1.01 * onset).cycles()[-1]
        start = cycle.path[["prey", "predators"]].iloc[0]
        assert (
            late_swing(common.system(n, 0.9 * onset), start) > 0.8 * np.ptp(cycle.prey)
        ) == goes_on


@pytest.mark.slow
def test_hysteresis_needs_about_four_prey_at_a_time():
    assert "about the same K" in view("regimes", {"n": 3.5}).sentence
    assert "start at K = 137. If K falls, cycles last until K = 95" in view("regimes").sentence
    assert view("regimes", {"n": 4.5}).measures["start_over_stop"] > 1.03


def test_a_cull_calms_a_cycling_lake_only_if_it_is_well_timed():
    lake = common.system(6, 120)
    lap = lake.cycles()[-1].path
    crash, boom = lap.loc[lap.predators.idxmax()], lap.loc[lap.prey.idxmax()]
    left = lake.equilibrium()[1] / crash.predators
    assert late_swing(lake, (crash.prey, left * crash.predators)) < 1
    assert late_swing(lake, (boom.prey, left * boom.predators)) > 50


def test_the_weather_is_the_noise_that_moved_the_populations():
    # Prey that are rare and uneaten grow at r - sigma² / 2, plus the weather.
    system = fx.RosenzweigMacArthur(common.curve(10), K=100, **common.RATES)
    run = system.with_noise(0.1, 10, 1, start=(1e-9, 1e-9))
    weather = run.weather(2)
    span = 2 * weather.time[0]
    logs = np.interp(span * np.arange(len(weather) + 1), run.path.time, np.log(run.path.prey))
    assert np.diff(logs) / span - 0.495 == pytest.approx(weather.gain.to_numpy(), abs=1e-6)
    for spell in 0, 11, np.nan:
        with pytest.raises(ValueError, match="spell must be"):
            run.weather(spell)


def test_the_weather_is_alike_inside_and_outside_bursts():
    run = common.system(10, 100).with_noise(0.04, 20_000, 1)
    weather = run.weather(10)
    inside = run.epochs.cycling.to_numpy()[np.searchsorted(run.epochs.end, weather.time)]
    assert weather.gain[inside].std() == pytest.approx(weather.gain[~inside].std(), rel=0.1)
    assert (
        abs(weather.gain[inside].mean() - weather.gain[~inside].mean()) < 0.2 * weather.gain.std()
    )


def test_bursts_neither_prove_nor_are_needed_for_bistability():
    presets = "A pond with no cycle", "Gentle weather"
    fake, hidden = (view("noise", preset).measures for preset in presets)
    # The question promises the same weather as in the bistable pond.
    assert settings_of("noise", presets[0]) == settings_of("noise") | {"K": 90}
    assert not fake["has_cycle"]
    assert fake["bursting"] == pytest.approx(0.16, abs=0.02)
    assert fake["bursting"] < view("noise").measures["bursting"]
    assert hidden["has_cycle"]
    assert hidden["bursting"] == 0


SECOND_KINDS = ["settles", *["sturdy"] * 3, *["fragile"] * 2, "cycles"]


@pytest.mark.parametrize(
    ("kind", "ponds"),
    [
        *zip(mystery.KINDS, mystery.PONDS[1], strict=True),
        *zip(SECOND_KINDS, mystery.PONDS[2], strict=True),
    ],
)
@pytest.mark.slow
def test_each_mystery_pond_behaves_as_its_answer_says(kind, ponds):
    tipping = {"settles": [], "sturdy": [95], "fragile": [20, 95], "cycles": [2, 20, 95]}
    for n, K in ponds:
        pond = common.system(n, K)
        prey, predators = pond.equilibrium()
        tipped = [c for c in (2, 20, 95) if late_swing(pond, (prey, predators * (1 - c / 100))) > 1]
        assert (mystery.kind_of(pond), tipped) == (kind, tipping[kind]), (n, K)


def test_after_a_huge_cull_every_kind_of_pond_in_the_first_edition_is_still_swinging():
    cases = [Case(seed, [{"cull": 95}], edition=1) for seed in range(60)]
    swinging = Counter(
        mystery.kind_of(mystery.truth_of(case))
        for case in cases
        if mystery.swings(mystery.evidence(case))[-1] > 50
    )
    assert sum(swinging.values()) == 60
    assert set(swinging) == set(mystery.KINDS)


@pytest.mark.slow
def test_edges_lie_where_the_brief_says_and_no_cull_gets_the_wrong_fate(monkeypatch):
    for group, ponds in enumerate(mystery.PONDS[2]):
        for n, K in ponds:
            pond = common.system(n, K)
            if edge := mystery.edge_of(pond):
                assert mystery.LEAST < 35 - 5 * group < edge < 40 - 5 * group <= mystery.MOST
            edge = edge or (0 if pond.cycles() else 100)
            monkeypatch.setattr(mystery, "truth_of", lambda _, pond=pond: pond)
            for cull in 1, *range(5, 40, 5), 60, 95:
                fate = mystery.fate_of(mystery.evidence(Case(cull, [{"cull": cull}])))
                assert fate != ("fade" if cull > edge else "last"), (n, K, cull)


@pytest.mark.parametrize(
    ("culls", "answer", "words"),
    [
        ([10, 15], "fragile", "did not try the planned cull"),
        ([20, 90], "fragile", "one cull whose swings fade and one"),
        ([20, 10], "fragile", "between 10% and 20%"),
        ([20, 10], "cycles", "last after a cull of 5% or less"),
        ([20, 10], "settles", "fade after a cull of 35% or more"),
    ],
)
def test_thin_evidence_is_told_what_it_lacks(culls, answer, words):
    assert mystery.missing(mystery.bracket_the_edge(2)) == ""
    assert words in mystery.missing(Case(2, [{"cull": cull} for cull in culls], answer))
