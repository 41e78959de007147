"""However a table is renamed, reordered, translated or padded, it gives its trials or a question."""

import numpy as np
import pytest

import frexplore as fx
from frexplore.reading import Ambiguity
from frexplore.reading.questions import MOST_SHOWN
from tests.reading.tables import read, table

# Names that the reader knows, names that it has only a weak idea of, and names that it cannot know.
NAMES = {
    "prey": ["N0", "Prey density", "hosts_offered", "N", "Dichte", "densidade", "proies", "密度"],
    "eaten": [
        "Killed",
        "n.eaten",
        "parasitised",
        "lost",
        "gefressen",
        "comidas",
        "stung",
        "捕食数",
    ],
    "left": ["Alive", "survivors", "not_eaten", "übrig", "vivas", "restantes", "残数"],
}
DECOYS = {
    "background deaths": ["dead", "died", "Dead_larvae", "tot", "mortas"],
    "found again": ["recovered", "n_retrieved", "wiedergefunden"],
    "rate": ["KilledPerHour", "eaten/day", "consumption", "Frassrate"],
    "per area": ["density", "abundance", "por_m2"],
    "replicate": ["rep", "Wdh", "bloco"],
    "temperature": ["Temp", "grados"],
    "size": ["CW", "length", "Größe"],
    "yes or no": ["moulted", "Dead", "geschlüpft"],
    "site": ["Site", "Ort"],
}


def disguised(seed):
    """Return a table as text, and the prey offered and eaten that it holds."""
    rng = np.random.default_rng(seed)
    replicates = rng.integers(3, 8)
    prey = np.repeat(rng.integers(2, 6) * 2 ** np.arange(rng.integers(4, 7)), replicates)
    eaten = rng.binomial(prey, rng.uniform(0.5, 0.9) / (1 + prey / rng.uniform(10, 60)))
    values = {
        "prey": prey,
        "eaten": eaten,
        "left": prey - eaten,
        "background deaths": rng.binomial(prey - eaten, 0.1),
        "found again": rng.binomial(prey, 0.95),
        "rate": (eaten / rng.uniform(1.1, 9)).round(4),
        "per area": (prey / rng.uniform(0.1, 60)).round(4),
        "replicate": np.arange(len(prey)) % replicates + 1,
        "temperature": rng.choice([15, 20, 25], len(prey)),
        "size": rng.integers(8, 70, len(prey)),
        "yes or no": rng.binomial(1, 0.2, len(prey)),
        "site": rng.choice(["north", "south", "NA"], len(prey)),
    }
    outcomes = [["eaten"], ["left"], ["eaten", "left"]][rng.integers(3)]
    decoys = rng.choice(list(DECOYS), rng.integers(5), replace=False).tolist()
    kept = rng.permutation(["prey", *outcomes, *decoys])
    header = ",".join(rng.choice((NAMES | DECOYS)[column]) for column in kept)
    order = rng.permutation(len(prey)) if seed % 2 else np.arange(len(prey))
    text = table(header, *(values[column][order] for column in kept), separator=";")
    return text, (prey[order].tolist(), eaten[order].tolist())


def outcomes(text, **options):
    """Yield the counts that are read, or those that each chain of answers leads to."""
    try:
        trials = read(text, **options)
    except Ambiguity as question:
        for alternative in question.alternatives:
            assert not alternative.options.keys() & options.keys(), "it asked the same again"
            yield from outcomes(text, **options, **alternative.options)
    except fx.DataError:
        assert options, "only a wrong answer may be refused"
    else:
        yield trials.prey.tolist(), trials.eaten.tolist()


@pytest.mark.parametrize(
    "seed", [*range(50), *(pytest.param(n, marks=pytest.mark.slow) for n in range(50, 200))]
)
def test_the_result_is_the_right_trials_or_a_question(seed):
    text, truth = disguised(seed)
    try:
        read(text)
        is_cut_short = False
    except Ambiguity as question:
        is_cut_short = len(question.alternatives) == MOST_SHOWN
    # A question offers the right reading, unless the table has more than it can list.
    assert truth in outcomes(text) or is_cut_short, text
