"""Tables that allow a wrong reading, each in several forms. The counts are simulated."""

import pickle
import shlex

import numpy as np
import pytest

import frexplore as fx
from frexplore import cli
from frexplore.reading import Ambiguity
from tests import reference
from tests.reading.tables import cautions, read, table

RNG = np.random.default_rng(0)
PREY = np.repeat([2, 4, 8, 16, 32, 64], 6)
EATEN = RNG.binomial(PREY, 0.8 / (1 + PREY / 15))
LEFT = PREY - EATEN
DEAD, FOUND = RNG.binomial(LEFT, 0.08), RNG.binomial(PREY, 0.95)
TRUTH = PREY.tolist(), EATEN.tolist()


def counts(trials):
    return trials.prey.tolist(), trials.eaten.tolist()


def question(text, **options):
    with pytest.raises(Ambiguity) as raised:
        read(text, **options)
    return raised.value


@pytest.mark.parametrize(
    ("header", "columns", "answer"),
    [
        ("dens,stung,not_stung,dead_larvae", (PREY, EATEN, LEFT, DEAD), {"eaten": "stung"}),
        ("died,N0,mumias,sanas", (DEAD, PREY, EATEN, LEFT), {"eaten": "mumias"}),
        ("dens,larvae_recovered,para", (PREY, FOUND, EATEN), {"eaten": "para"}),
        ("no_hosts_stung,remaining,N0", (EATEN, FOUND, PREY), {"eaten": "no_hosts_stung"}),
        ("dens,recovered,lost,para", (PREY, FOUND, PREY - FOUND, EATEN), {"eaten": "para"}),
        ("dead,recruits,density", (EATEN, PREY, (PREY / 57).round(4)), {"prey": "recruits"}),
        ("abundance,fish,killed", (PREY * 4, PREY, EATEN), {"prey": "fish"}),
        ("N0,Frass,eaten/day", (PREY, EATEN, (EATEN / 3).round(2)), {"eaten": "Frass"}),
        ("Dichte,killed,recovered", (PREY, EATEN, FOUND), {"prey": "Dichte"}),
    ],
)
def test_a_rival_is_asked_about_with_its_columns_rows_and_totals(header, columns, answer):
    text = table(header, *columns)
    asked = question(text)
    (right,) = [one for one in asked.alternatives if answer.items() <= one.options.items()][:1]
    assert counts(read(text, **right.options)) == TRUTH
    for part in *answer.values(), f"2 ({EATEN[0]} of 2)", f"{EATEN.sum()} eaten of 756":
        assert part in " ".join(right.account)
    assert all(sentence in str(asked) for sentence in right.account)
    assert str(pickle.loads(pickle.dumps(asked))) == str(asked)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("N0,Killed,KilledPerHour", (PREY, EATEN, (EATEN / 1.15).round(4))),
        ("consumption,N0,eaten", ((EATEN / 7).round(2), PREY, EATEN)),
        ("N0,eaten/day,eaten", (PREY, EATEN * 2, EATEN)),
        ("density,offered,eaten", ((PREY / 0.7).round(2), PREY, EATEN)),
        ("hosts,parasitised,recovered,dead", (PREY, EATEN, FOUND, DEAD)),
        ("N0,dead,Block,Temp", (PREY, EATEN, [1, 2, 3] * 12, RNG.integers(1, 3, 36))),
    ],
)
def test_a_clear_winner_needs_no_question(header, columns):
    trials = read(table(header, *columns))
    assert (counts(trials), cautions(trials)) == (TRUTH, "")


def test_naming_the_columns_gets_past_any_rival():
    text = table("dens,stung,not_stung,dead,rate", PREY, EATEN, LEFT, DEAD, EATEN / 3)
    for name, column in ("dead", DEAD), ("rate", EATEN / 3):
        assert read(text, eaten=name).eaten.tolist() == column.tolist()


def test_what_was_read_comes_first_and_a_refusal_repeats_it():
    took = "Took “N0” as the prey offered and “Ne” as the prey eaten."
    text = "Crabs in May\n\nN0,Ne\n5,2\n9,3\n"
    assert read(text).notes[0] == read([text, text]).notes[0] == took
    for row in "5,7", "5,1O":
        with pytest.raises(fx.DataError, match=took):
            read(f"{text}{row}\n")


@pytest.mark.parametrize("gap", ["NA;NA;NA", "NA;NA;dead", "escaped;lost;NA"])
def test_a_header_of_unknown_names_outranks_a_row_with_gaps(gap):
    rows = [f"milho;{n};{e};{e};1;9" for n, e in zip(PREY, EATEN, strict=True)]
    rows[9] = f"milho;{PREY[9]};{EATEN[9]};{gap}"
    text = "\n".join(["planta;ntot;npar;nasc;fem;dur", *rows])
    assert counts(read(text, prey="ntot", eaten="npar")) == TRUTH


@pytest.mark.parametrize("names", ["Prey density,Alive", "Dichte,übrig"])
@pytest.mark.parametrize("shares", ["1,0.75,0.5,0.25,0", "100,75,50,25,0"])
def test_half_the_names_may_be_numbers(names, shares):
    parts = np.array([RNG.multinomial(total, [0.2] * 5) for total in EATEN]).T
    prey, left = names.split(",")
    text = table(f"{names},{shares}", PREY, LEFT, *parts)
    assert counts(read(text, prey=prey, left=left)) == TRUTH


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Alive,Eaten,,Alive,Eaten,,Alive,Eaten", {}),
        ("Alive,Eaten,Alive,Eaten,Alive,Eaten", {}),
        ("Alive 1,Eaten 1,,Alive 2,Eaten 2,,Alive 3,Eaten 3", {}),
        ("vivas,comidas,,vivas,comidas,,vivas,comidas", {"left": "vivas", "eaten": "comidas"}),
    ],
)
def test_tables_side_by_side_keep_their_own_survivors(header, options):
    gap = [[""] * 12] if ",," in header else []
    columns = [column for n in range(3) for column in (*gap, LEFT[n::3], EATEN[n::3])]
    trials = read(table(header, *columns[len(gap) :]), **options)
    assert sorted(zip(*counts(trials), strict=True)) == sorted(zip(*TRUTH, strict=True))


def test_a_second_table_under_other_names_is_asked_about():
    columns = LEFT[::2], EATEN[::2], [""] * 18, LEFT[1::2], EATEN[1::2]
    asked = question(table("Alive X,Eaten X,,Alive Y,Eaten Y", *columns))
    assert [one.options for one in asked.alternatives] == [
        {"eaten": f"Eaten {kind}", "left": f"Alive {kind}"} for kind in "XY"
    ]


def test_two_tables_with_no_gap_are_offered_apart_and_together():
    text = table("Alive,Eaten,Alive,Eaten", LEFT[::2], EATEN[::2], LEFT[1::2], EATEN[1::2])
    first, second, both = (read(text, **one.options) for one in question(text).alternatives)
    assert (first.eaten.tolist(), second.eaten.tolist()) == (TRUTH[1][::2], TRUTH[1][1::2])
    assert counts(both) == TRUTH


def test_numbers_in_the_names_are_no_densities_if_a_column_could_be_the_prey():
    text = table("Nini,Ncap_18,Ncap_23,Ncap_28", PREY[::3], *EATEN.reshape(12, 3).T)
    first = question(text).alternatives[0]
    assert (counts(read(text, **first.options)), first.by) == (TRUTH, "replicate")


@pytest.mark.parametrize("times", [[8, 16, 24, 32], [1, 2, 3, 4], [9, 12, 15, 18]])
def test_times_of_checks_are_not_durations(times):
    rng, time = np.random.default_rng(1), np.tile(times, 30)
    flat = table("time,density,eaten", time, [10] * 120, rng.binomial(10, 0.2, 120))
    assert question(flat).choices[0] == times[1] - times[0]
    assert read(flat, time="time").time.tolist() == time.tolist()
    steady = rng.binomial(10, 1 - np.exp(-time / time.max()))
    assert len(read(table("time,density,eaten", time, [10] * 120, steady))) == 120


@pytest.mark.parametrize("clock", ["ElapsedHrs", "Stunden"])
def test_cumulative_readings_are_noticed_whatever_the_duration_is_said_to_be(clock):
    eaten = np.outer(EATEN, [1, 2, 3, 4]) // 4
    eaten[-1, 2] = eaten[-1, 1] - 1  # A miscount.
    columns = np.repeat(range(36), 4), [12, 24, 36, 48] * 36, np.repeat(PREY, 4), eaten.ravel()
    text = table(f"Tank,{clock},Density,Killed", *columns)
    assert question(text, time=1).option == "readings"
    assert counts(read(text, time=48, readings="last")) == TRUTH


@pytest.mark.parametrize(
    ("name", "usual", "mark"),
    [
        ("suspect_remove", "N", "Y"),
        ("drop", "", "x"),
        ("valid", 1, 0),
        ("Ausschluss", "nein", "ja"),
    ],
)
def test_a_column_that_flags_rows_is_pointed_out(name, usual, mark):
    text = table(f"prey,eaten,{name}", PREY, EATEN, [mark, usual, mark] + [usual] * 33)
    trials = read(text)
    assert "lines 2 and 4" in cautions(trials)
    assert f"--where '{name}!={mark}'" in cautions(trials)
    assert (trials.groups, cautions(read(text, where_not={name: mark}))) == ((), "")


@pytest.mark.parametrize(("column", "row"), [(1, 26), (1, 0), (0, 26)])
def test_a_lost_decimal_point_is_singled_out(column, row):
    amounts = np.array([PREY + 0.25, (0.6 * PREY + 0.01).round(2)])
    assert not cautions(read(table("initial,final", *amounts)))
    amounts[column, row] = round(100 * amounts[column, row])
    said = cautions(read(table("initial,final", *amounts)))
    assert ("decimal point" in said, f"--skip {row + 2}" in said) == (True, True)
    assert "Prey increased" not in said


def test_a_lost_decimal_point_is_named_in_the_refusal_that_it_causes():
    with pytest.raises(fx.DataError, match=r"line 3: 254 .* decimal point"):
        read("offered,eaten\n2.5,1.1\n5.5,254\n7.5,3.2\n9.5,4.1\n")


def test_controls_that_rose_did_not_lose():
    text = table(
        "prey,left,predator", [*PREY, 10, 10], [*LEFT, 11, 10], ["crab"] * 36 + ["none"] * 2
    )
    assert "They gained 5.0% in prey." in " ".join(read(text).notes)


@pytest.mark.parametrize(("name", "values"), [("Instar", ["L4", "L1"]), ("Estadio", [4, 1])])
def test_a_label_that_changes_with_density_is_still_a_group(name, values):
    text = table(f"{name},n0,Killed", np.repeat(values, 6), PREY[-12:], EATEN[-12:])
    assert read(text).groups == (name,)


@pytest.mark.parametrize(
    ("command", "status", "expected"),
    [
        ("files/01_dead_hosts.csv", 1, "211 eaten of 756"),
        ("files/02_recovered.csv", 1, "219 eaten of 756"),
        ("files/03_na_row.csv --prey ntot --eaten npar", 0, "36 trials"),
        ("files/04_numeric_names.xlsx --prey 'Prey density' --left Alive", 0, "36 trials"),
        ("files/05_blocks.xlsx", 0, "108 trials"),
        ("files/06_suffix.txt", 1, "Ncap_18 --eaten Ncap_23 --eaten Ncap_28 --by replicate"),
        ("files/07_clock.csv", 1, "--time 8"),
        ("files/09_area_density.csv", 1, "--prey total.recruits"),
        ("files/10_flag.csv", 0, "--where 'suspect_remove!=Y'"),
        ("files/11_cumulative.csv --time 1", 1, "18 arenas"),
        ("files/12_controls_rose.csv --prey chl_a --left chl_b", 0, "They gained"),
        ("files/13_lost_point.csv", 0, "--skip 28"),
        ("files/14_rate_twin.csv", 0, "“Killed” as the prey eaten"),
        ("files/15_two_levels.csv", 0, "Possible groups: “Instar”"),
        ("formats/error_old.ods", 0, "“Eaten” is missing: line 6"),
        ("formats/time1904.xlsx", 1, "duration 12 to 48"),
    ],
)
def test_the_reference_files(command, status, expected, capsys):
    file, *options = shlex.split(command)
    if not (path := reference.SHARED / "cases" / file).exists():
        pytest.skip(reference.ABSENT)
    assert cli.main(["fit", str(path), "--no-replacement", "--models", "H2", *options]) == status
    assert expected in " ".join("".join(capsys.readouterr()).split())


PREY_OFFERED = np.repeat([4, 8, 16, 32, 64], 4)
ATTACKED = np.random.default_rng(0).binomial(PREY_OFFERED, 0.9 / (1 + PREY_OFFERED / 20))
FEW = np.random.default_rng(1).binomial(PREY_OFFERED - ATTACKED, 0.12)
AREAS = np.tile([0.25, 0.5], 10)


@pytest.mark.parametrize(
    ("header", "columns", "options"),
    [
        ("Hosts offered,Mummies,Killed by host feeding", [ATTACKED, FEW], {"eaten": "Mummies"}),
        (
            "Hosts offered,Black eggs,Alive",
            [ATTACKED, PREY_OFFERED - ATTACKED - FEW],
            {"eaten": "Black eggs"},
        ),
        ("Density,Killed in control,Dead", [FEW, ATTACKED], {"eaten": "Dead"}),
        ("Density,Consumed?,Tally", [ATTACKED % 2, ATTACKED], {"eaten": "Tally"}),
        (
            "Snails,Density (per m2),Survivors",
            [PREY_OFFERED / AREAS, PREY_OFFERED - ATTACKED],
            {"prey": "Snails"},
        ),
    ],
)
def test_a_known_word_in_the_wrong_column_is_a_question(header, columns, options):
    text = table(header, PREY_OFFERED, *columns)
    with pytest.raises(Ambiguity) as question:
        read(text)
    assert options in [one.options for one in question.value.alternatives]
    assert read(text, **options).eaten.tolist() == ATTACKED.tolist()


@pytest.mark.parametrize(
    "title", ["Prey density experiment,Mussels eaten by crabs", "Prey density,May"]
)
def test_a_title_as_wide_as_the_table_is_not_its_header(title):
    text = f"{title}\n{table('Dichte,Rest', PREY_OFFERED, PREY_OFFERED - ATTACKED)}"
    with pytest.raises(Ambiguity):
        read(text)
    assert read(text, prey="Dichte", left="Rest").eaten.tolist() == ATTACKED.tolist()
