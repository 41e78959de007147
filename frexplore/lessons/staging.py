"""Movements that meet a trial's events, so that it can be watched.

Catches that came from collisions on a screen would only roughly follow the formula. So the events
come first. A lone predator is routed to be at a prey just when it catches one. Predators in company
are routed so that each quarrel has a rival beside it, and their prey are then laid in their paths.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

import frexplore as fx
from frexplore._common import Array
from frexplore.widgets import Stage

_EDGE, _STEP = 0.07, 0.12
_FLOORS_PER_SECOND = 0.3
# Distances between two predators' centres: the least at any time, and the most in a quarrel.
_APART, _BESIDE = 0.17, 0.19
_HURRY = 2  # A predator may go this many times its usual speed to reach a quarrel.
_ROUNDS, _NUDGES = 3, 30


class _Route:
    """Where one predator goes, against the time that it has spent on the move."""

    def __init__(self, start: Array, width: float, speed: float, rng: np.random.Generator) -> None:
        self.places, self.clock = [complex(*start)], [0.0]
        self._width, self._speed, self._rng = width, speed, rng
        self._heading = rng.uniform(0, 2 * math.pi)

    def extend(self, until: float, choices: Array | None = None) -> int:
        """Wander until this time. End on one of the ``choices``, if any, and return which."""
        spare = (until - self.clock[-1]) * self._speed
        places = self.places[-1:]
        while spare > (0 if choices is None else 3 * _STEP):
            places.append(self._step_from(places[-1]))
            spare -= _STEP
        chosen = -1
        if choices is not None:
            chosen = int(np.argmin(np.abs(np.abs(choices - places[-1]) - spare)))
            places.append(choices[chosen])
        if len(places) > 1:
            self._heading = float(np.angle(places[-1] - places[-2]))
            covered = np.cumsum(np.abs(np.diff(places)) + 1e-9)
            self.clock.extend(self.clock[-1] + (until - self.clock[-1]) * covered / covered[-1])
            self.places.extend(places[1:])
        return chosen

    def _step_from(self, place: complex) -> complex:
        self._heading += self._rng.normal(0, 0.5)
        while True:
            ahead = place + _STEP * complex(math.cos(self._heading), math.sin(self._heading))
            if _EDGE < ahead.real < self._width - _EDGE and _EDGE < ahead.imag < 1 - _EDGE:
                return ahead
            self._heading += 0.6


def stage(
    trial: fx.ArenaTrial,
    title: str,
    cast: str,
    width: float,
    seconds: float,
    counts: Mapping[str, str],
) -> Stage:
    """Lay out a trial that will play for some seconds. ``counts`` labels columns of its history."""
    rng, events = np.random.default_rng(0), trial.events

    def scatter(count: int) -> Array:
        return rng.uniform([_EDGE, _EDGE], [width - _EDGE, 1 - _EDGE], (count, 2))

    speed = _FLOORS_PER_SECOND * seconds / trial.time
    routes = [_Route(start, width, speed, rng) for start in scatter(trial.predators)]
    log = {name: events[name].to_numpy() for name in ("predator", "time", "holding", "activity")}
    diaries = [_diary(trial, log, predator) for predator in range(trial.predators)]
    catches = events[events.event == "catch"]
    since = np.append(np.zeros(int(trial.prey)), catches.time if trial.replacement else [])
    until = np.full(len(since), 2.0 * trial.time)
    spots = scatter(len(since)) @ [1, 1j]
    if trial.predators > 1:
        _bring_together(routes, diaries, width, speed)
    for now, predator in zip(catches.time, catches.predator, strict=True):
        at_large, route = np.flatnonzero((since < now) & (until > now)), routes[predator]
        moved = np.interp(now, diaries[predator]["time"], diaries[predator]["moved"])
        if trial.predators == 1:
            caught = at_large[route.extend(float(moved), spots[at_large])]
        else:
            place = np.interp(moved, route.clock, route.places)
            caught = at_large[np.argmin(np.abs(spots[at_large] - place))]
            spots[caught] = place
        until[caught] = now

    history = trial.history
    # A predator with room to spare searches while it handles, and is drawn searching.
    shares = {
        "searching": history.searching + history.handling - history.full,
        "handling" if trial.room == 1 else "too full to search": history.full,
    }
    if trial.predators > 1:
        shares["quarrelling"] = history.interfering
    return Stage(
        title,
        cast,
        width,
        [_keyframes(diary, route) for diary, route in zip(diaries, routes, strict=True)],
        trial.room,
        {"x": spots.real, "y": spots.imag, "since": since, "until": until},
        history.time,
        {label: history[column] for column, label in counts.items()},
        shares,
    )


def _bring_together(
    routes: Sequence[_Route], diaries: Sequence[Mapping[str, Array]], width: float, speed: float
) -> None:
    """Bend free wanderings until every quarrel has a rival beside it from start to end.

    A predator stands still while it eats or quarrels, so where it stops must already suit the
    quarrels to come. All the routes' corners are therefore moved at once, by position-based
    relaxation: each link between two places has a least and a greatest length.
    """
    corners = []
    for route, diary in zip(routes, diaries, strict=True):
        route.extend(diary["moved"][-1])
        clock = np.union1d(route.clock, diary["moved"])
        corners.append(np.interp(clock, route.clock, route.places))
        route.clock = list(clock)
    places, ends = np.concatenate(corners), np.cumsum([len(own) for own in corners])
    moments = np.unique(np.concatenate([diary["time"] for diary in diaries]))
    moments = np.union1d(moments, np.arange(0, moments[-1], _STEP / speed))

    # Each of these matrices turns the corners into one predator's place at every moment.
    tracks = []
    for route, diary, end in zip(routes, diaries, ends, strict=True):
        moved = np.interp(moments, diary["time"], diary["moved"])
        corner = np.interp(moved, route.clock, np.arange(end - len(route.clock), end))
        columns, beyond = np.append(np.floor(corner), np.ceil(corner)).astype(int), corner % 1
        entries = np.append(1 - beyond, beyond), (np.tile(np.arange(len(moments)), 2), columns)
        tracks.append(sparse.csr_array(entries, shape=(len(moments), len(places))))
    track = sparse.vstack(tracks, format="csr")
    rows = np.arange(track.shape[0]).reshape(len(routes), len(moments))
    first, second = np.triu_indices(len(routes), 1)
    pairs = track[rows[first].ravel()] - track[rows[second].ravel()]
    each, starts = sparse.eye(len(places), format="csr"), np.delete(np.arange(ends[-1]), ends - 1)
    steps = each[starts + 1] - each[starts]
    longest_steps = _HURRY * speed * np.concatenate([np.diff(route.clock) for route in routes])

    for _ in range(_ROUNDS):
        rivals = _rivals((track @ places)[rows], moments, diaries)[first, second].ravel()
        # Pairs that are far apart cannot collide in one round, and would only slow it.
        near = np.flatnonzero(rivals | (np.abs(pairs @ places) < 2.5 * _APART))
        links = sparse.vstack([pairs[near], steps], format="csr")
        least = np.append(np.full(len(near), _APART), np.zeros(len(starts)))
        most = np.append(np.where(rivals[near], _BESIDE, np.inf), longest_steps)
        places = _relaxed(places, links, least, most, width)
    for route, own in zip(routes, np.split(places, ends[:-1]), strict=True):
        route.places = list(own)


def _rivals(places: Array, moments: Array, diaries: Sequence[Mapping[str, Array]]) -> Array:
    """Give each quarrel to the nearest rival. ``places`` is by predator and moment.

    The result says who must be beside whom, by predator, predator and moment.
    """
    meets = np.zeros((len(places), *places.shape), bool)
    for predator, diary in enumerate(diaries):
        distances = np.abs(places - places[predator])
        distances[predator] = np.inf
        marks = np.searchsorted(moments, diary["time"])
        for row in np.flatnonzero(diary["pose"][:-1] == 2):
            during = slice(marks[row], marks[row + 1] + 1)
            meets[predator, distances[:, during].max(axis=1).argmin(), during] = True
    return meets | meets.transpose(1, 0, 2)


def _relaxed(places: Array, links: Any, least: Array, most: Array, width: float) -> Array:
    """Nudge places until the ``links``, a sparse matrix of their differences, have fit lengths."""
    back, shares, nudge = links.T.tocsr(), abs(links).T.tocsr(), np.zeros_like(places)
    for _ in range(_NUDGES):
        gaps = links @ places
        lengths = np.abs(gaps) + 1e-12
        excess = lengths - lengths.clip(least, most)
        nudge = 0.7 * nudge - back @ (gaps * (excess / lengths)) / (1 + shares @ (excess != 0))
        places = places + nudge
        places = places.real.clip(_EDGE, width - _EDGE) + 1j * places.imag.clip(_EDGE, 1 - _EDGE)
    return places


def _diary(trial: fx.ArenaTrial, log: Mapping[str, Array], predator: int) -> dict[str, Array]:
    """Return a predator's pose and load at its own events and the end, and its time on the move."""
    own = log["predator"] == predator
    time, load = np.append(log["time"][own], trial.time), log["holding"][own]
    pose = np.where(log["activity"][own] == "interfering", 2, np.where(load < trial.room, 0, 1))
    return {
        "time": time,
        "pose": np.append(pose, pose[-1]),
        "load": np.append(load, load[-1]),
        "moved": np.append(0, np.cumsum(np.diff(time) * (pose == 0))),
    }


def _keyframes(diary: Mapping[str, Array], route: _Route) -> dict[str, Array]:
    route.extend(diary["moved"][-1])
    time = np.union1d(diary["time"], np.interp(route.clock, diary["moved"], diary["time"]))
    places = np.interp(np.interp(time, diary["time"], diary["moved"]), route.clock, route.places)
    row = np.searchsorted(diary["time"], time, "right") - 1
    return {
        "time": time,
        "x": places.real,
        "y": places.imag,
        "pose": diary["pose"][row],
        "load": diary["load"][row],
    }
