"""The record of an analysis: what was read, a verdict, then warnings, then tables."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
from numpy.typing import ArrayLike

from frexplore._common import Displayed, Part, check_choice, listing
from frexplore.analysis.by_group import CalibratedGroups
from frexplore.analysis.findings import Finding
from frexplore.analysis.ranking import CLEAR
from frexplore.analysis.rivals import Interference
from frexplore.analysis.shape import Shape
from frexplore.analysis.trends import Trend
from frexplore.experiments import Trials
from frexplore.inference import Bootstrap, Fit, LogisticTest, bootstrap
from frexplore.inference.intervals.robust import Calibration

# The differences among many groups would bury the rest. The exports have them all.
_MOST_ROWS = 60
# Beyond this many trials, intervals are narrow and the bootstrap makes do with fewer resamples.
_MANY_TRIALS = 10_000


class LazyBootstrap(Bootstrap):
    """A bootstrap that waits to be used, since no result of the analysis rests on it."""

    def __init__(self, best: Fit, seed: int, animal: Sequence[str]) -> None:
        singles = replace(best, trials=best.estimation.trials)
        count = 999 if best.n <= _MANY_TRIALS else 199
        vars(self).update(fit=best, _make=partial(bootstrap, singles, count, seed, animal=animal))

    def __getattr__(self, name: str) -> Any:
        if name not in ("estimates", "status", "_leave_out"):
            raise AttributeError(name)
        vars(self).update(vars(self._make()), fit=self.fit)
        return vars(self)[name]


class Section(NamedTuple):
    """A part of the report, and the name of its table among `Analysis.tables`."""

    name: str
    heading: str
    table: pd.DataFrame | None
    notes: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Displayed):
    """The results of `analyse`.

    It prints as a report, shows as HTML in a notebook, and is drawn by `plot`.

    Attributes
    ----------
    trials : Trials
        The trials as they were given.
    fits : dict of str to Fit
        Each model, fitted to all the rows together.
    ranking : pandas.DataFrame
        The ``joint`` fits by AICc, best first, with the columns of `compare`.
    refits : Bootstrap
        A bootstrap of the best fit, made when it is first used. No other result rests on it.
    estimates : pandas.DataFrame
        The `best` fit's parameters and derived quantities: ``estimate``, the 95% limits ``lower``
        and ``upper``, and ``meaning``. A limit of 0 or infinity is open.
    shape : list of str
        The evidence for and against an S shape, in sentences.
    shape_test : LogisticTest or None
        Juliano's test, if the shape was judged and the trials are single counts.
    by : str or None
        The column whose groups were compared, or several joined by " × ".
    groups : CalibratedGroups or None
        The groups' ``fits``, ``estimates``, ``differences``, ``tests`` and best ``shapes``.
    animal : tuple of str
        The labels that identify an animal.
    warnings : list of str
        Reasons to doubt the results.
    notes : list of str
        The choices that were made.
    joint : dict of str to Fit
        The fits that were ranked, in which each group has its own parameters, under the names
        of your columns: ``joint["H2"].at(sex="f")``. With no groups and no covariate, they are
        the ``fits``.
    form : Shape or None
        The ``conclusion`` on the shape, and its ``kind``: ``"S-shaped"``, ``"straight"``,
        ``"saturating"``, ``"slowing"``, ``"dome"`` or ``"unsettled"``. None if only some of
        Holling's types were ranked, or for two kinds of prey.
    trend : Trend or None
        The ``p_value`` for any change with the covariate, a ``table`` of the slopes of ln a and
        ln h, and the ``turn`` of a hump.
    checks : list of Finding
        What undermines the verdict: the design, a curve that misses, zeros, single rows, or
        unlike groups that were pooled.
    interference : Interference or None
        If the predators varied: the ``kind``, which is ``"interfere"``, ``"help"`` or
        ``"unclear"``, and the ``ratio`` of feeding rates with its limits.
    without : Analysis or None
        The same analysis without the rows that stand out, if any do.
    noise_was_tested : bool
        Whether the trials decided between counting noise and its wider form.

    Examples
    --------
    >>> import frexplore as fx
    >>> analysis = fx.analyse(fx.datasets.load("reedfrog"), "H2")
    >>> analysis.verdict
    'Type II was fitted to 16 trials.'
    >>> list(analysis.estimates.index[:2])
    ['a', 'h']
    """

    trials: Trials
    fits: dict[str, Fit]
    ranking: pd.DataFrame
    refits: Bootstrap
    estimates: pd.DataFrame
    shape: list[str]
    shape_test: LogisticTest | None
    by: str | None
    groups: CalibratedGroups | None
    animal: tuple[str, ...]
    warnings: list[str]
    notes: list[str]
    _: KW_ONLY
    joint: dict[str, Fit] = field(default_factory=dict)
    form: Shape | None = None
    trend: Trend | None = None
    noise_was_tested: bool = False
    checks: list[Finding] = field(default_factory=list)
    interference: Interference | None = None
    without: "Analysis | None" = None
    _calibration: Calibration | None = None

    @property
    def best(self) -> Fit:
        """The model that the verdict names, fitted to all the rows together.

        It is the first of the ``ranking``, unless that is not clearly better than type II.
        """
        return self.refits.fit

    @property
    def calibration(self) -> Calibration:
        """The best fit with the trials' scatter, from which its intervals and bands are made."""
        return self._calibration or Calibration(self.best, None)

    def band(
        self, prey: ArrayLike, predators: float | None = None, time: float | None = None
    ) -> pd.DataFrame:
        """Predict the prey eaten under the best fit, with 95% limits.

        Parameters
        ----------
        prey : array_like
            The numbers of prey offered, of one kind.
        predators, time : float, optional
            The number of predators and the duration. Each may be left out if it was the same in
            every trial.

        Returns
        -------
        pandas.DataFrame
            A row for each number of ``prey``, with ``eaten``, ``lower`` and ``upper``.
        """
        return self.calibration.band(prey, predators, time)

    def title(self, model: str) -> str:
        """Return a model's name in words.

        Parameters
        ----------
        model : str
            A name in the index of ``ranking``, such as ``"H2"``.

        Returns
        -------
        str
            The title that the report uses, such as ``"Type II"``.
        """
        check_choice("ranked model", model, self.fits)
        return (self.joint or self.fits)[model].title

    @property
    def size(self) -> str:
        """The numbers of trials and controls that were fitted, in words."""
        used = self.best.estimation.trials
        if controls := int((used.predators == 0).sum()):
            return f"{len(used) - controls} trials and {controls} controls"
        return f"{len(used)} trials"

    @property
    def findings(self) -> list[Finding]:
        """The parts of the verdict, each with a ``topic``, the ``kind`` of answer, and its ``text``."""
        found = list(self.checks)
        if self.form and self.form.conclusion not in [one.text for one in found]:
            found.append(Finding("shape", self.form.kind, self.form.conclusion))
        found.append(Finding("model", self.best.response.name, self._standing()))
        if self.interference:
            found.append(self.interference.finding)
        if self.groups:
            found.append(self.groups.finding(self.by))
        if self.trend:
            found.append(self.trend.finding)
        return found

    @property
    def verdict(self) -> str:
        """What the data show, in plain words."""
        return " ".join(one.text for one in self.findings)

    def _standing(self) -> str:
        (first, *others), best = self.ranking.index, self.best.response.name
        if not others:
            return f"{self.title(first)} was fitted to {self.size}."
        if any(one.topic == "design" for one in self.checks):
            return f"The estimates for these {self.size} assume {self.title(best)}, and do not test it."
        if best != first:
            return (
                f"The estimates for these {self.size} are those of {self.title(best)}. "
                f"{self.title(first)} ranks first by AICc, but the evidence for it is not clear."
            )
        close = [self.title(name) for name in others if self.ranking.delta[name] < CLEAR]
        rivals = (
            f"{listing(close)} {'is' if len(close) == 1 else 'are'} within 2 units of AICc."
            if close
            else "No other is within 2 units of AICc."
        )
        return (
            f"{self.title(first)} ranks first of {len(self.ranking)} models for these "
            f"{self.size}. {rivals}"
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return every table, each with plain columns and no index of its own.

        Returns
        -------
        dict of str to pandas.DataFrame
            ``ranking``, ``estimates`` and ``all_fits``; and where they apply ``logistic_test``,
            ``group_fits``, ``group_estimates``, ``group_shapes``, ``group_differences``,
            ``group_tests``, ``factor_tests``, ``trends`` and ``estimates_without``.
        """
        tables = {"ranking": self.ranking.reset_index(), "estimates": self.estimates.reset_index()}
        tables["all_fits"] = pd.concat(
            {name: one.to_frame() for name, one in self.fits.items()}, names=["model"]
        ).reset_index()
        if self.shape_test:
            tables["logistic_test"] = self.shape_test.table.reset_index()
        if self.groups:
            tables["group_fits"] = pd.concat(
                {name: one.to_frame() for name, one in self.groups.fits.items()}, names=["group"]
            ).reset_index()
            tables |= {
                "group_estimates": self.groups.estimates,
                "group_shapes": self.groups.shapes,
                "group_differences": self.groups.differences,
                "group_tests": self.groups.tests,
            }
        if self.groups and self.groups.factors is not None:
            tables["factor_tests"] = self.groups.factors
        if self.trend:
            tables["trends"] = self.trend.table
        if self.without:
            tables["estimates_without"] = self.without.estimates.reset_index()
        return tables

    def sections(self, infinity: str = "inf") -> Iterator[Section]:
        """Yield the parts of the report that follow the verdict and the warnings.

        Parameters
        ----------
        infinity : str, default "inf"
            How the notes write infinity, to match the tables as they will be shown.

        Yields
        ------
        Section
            A ``name``, a ``heading``, a ``table`` or None, and ``notes``, in the order of reading.
        """
        tables, best = self.tables(), self.best.response.name
        open_ends = f"A limit of 0 or {infinity} is open: the data set none on that side."
        aicc = (
            "AICc scores the fit and charges for each parameter. Models within 2 of the best are "
            "about as good. The weight is each model's share of the support."
        )
        yield Section("ranking", "Models, best first", tables["ranking"], [aicc])
        pooled = " of all rows together" if self.joint.get(best, self.best).formulas else ""
        heading = f"Estimates{pooled} for {self.title(best)}, with 95% intervals"
        yield Section("estimates", heading, tables["estimates"], [open_ends])
        if self.without:
            title = self.without.title(self.without.best.response.name)
            heading = f"Estimates{pooled} for {title}, without the rows that stand out"
            yield Section("estimates_without", heading, tables["estimates_without"], [])
        if self.shape:
            yield Section("shape", "Is there an S shape?", None, self.shape)
        if self.trend and not self.trend.is_curved:
            heading = f"Change in ln a and ln h for one more unit of “{self.trend.covariate}”"
            yield Section("trends", heading, tables["trends"], [])
        if not self.groups:
            return
        shapes = tables["group_shapes"].drop(columns="model")
        yield Section("group_shapes", "Each group's own best model", shapes, [])
        yield Section(
            "group_tests", "Do the groups share these parameters?", tables["group_tests"], []
        )
        if "factor_tests" in tables:
            yield Section("factor_tests", "Does each factor matter?", tables["factor_tests"], [])
        estimates = tables["group_estimates"].drop(columns="meaning")
        held = f" at {self.groups.held}" if self.groups.common else ""
        yield Section("group_estimates", f"By {self.by}{held}, with 95% intervals", estimates, [])
        differences = tables["group_differences"].drop(columns=["se", "z"])
        notes = ["These are not corrected for making several comparisons."]
        if len(differences) > _MOST_ROWS:
            notes.append(
                f"These are {_MOST_ROWS} of {len(differences)}. The saved tables have them all."
            )
        heading = "Differences: the first group less the second"
        yield Section("group_differences", heading, differences[:_MOST_ROWS], notes)

    def _parts(self) -> Iterator[Part]:
        if self.trials.notes:
            yield "What was read", None, self.trials.notes
        yield self.verdict, None, []
        yield "", None, [f"Warning: {one}" for one in self.warnings]
        for section in self.sections():
            yield section.heading, section.table, section.notes
        yield "What was done", None, self.notes
