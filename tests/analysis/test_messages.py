"""What `analyse` says of a call, or of a row, that it cannot use."""

import pytest

import frexplore as fx

GOOD = "prey,left,predators,mass,crab\n4,1,1,1,a\n8,3,1,2,b\n16,8,1,3,c\n32,21,1,4,d\n"


def pooled(row):
    """Two files that both have a line 6, of which only the second's is at fault."""
    files = {"a.csv": GOOD + "64,50,1,5,e\n", "b.csv": GOOD + row + "\n"}
    return fx.read_trials(files, replacement=False)


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("64,70,1,5,e", {}),
        ("64,50,1,heavy,e", {"covariate": "mass"}),
        ("64,50,1,5,", {"animal": "crab"}),
        ("64,50.5,1,5,e", {"noise": "binomial"}),
        ("64,64,1,5,e", {"noise": "lognormal_eaten", "by": "file"}),
    ],
)
def test_an_error_names_the_file_of_its_row(row, options):
    with pytest.raises(fx.DataError, match=r"in row 6( \([^)]*\))? of b\.csv") as caught:
        fx.analyse(pooled(row), "H2", **options)
    assert "a.csv" not in str(caught.value)
    assert caught.value.rows == (6,)


def test_warnings_and_notes_name_it_too():
    analysis = fx.analyse(pooled("64,60,0,5,e"), "H1", background="none", wide=False)
    assert "b.csv: Prey numbers changed without predators in row 6" in " ".join(analysis.warnings)
    assert "b.csv: Not used (controls): row 6." in analysis.notes


def test_one_tables_own_column_of_files_is_only_a_label():
    trials = fx.read_trials(GOOD.replace("crab", "file") + "64,70,1,5,e\n", replacement=False)
    with pytest.raises(fx.DataError, match=r"in row 6 \(70 of 64\)\. "):
        fx.analyse(trials)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"trials": "crabs.csv"}, "read_trials"),
        ({"models": "a*N"}, "Formulas have an option"),
        ({"wide": "no"}, "wide must be True or False"),
        ({"covariate": ["mass", "prey"]}, "covariate must be a string"),
        ({"by": True}, "a string or a list"),
        ({"animal": "Crab"}, "Did you mean 'crab'"),
        ({"progress": True}, "progress must be"),
        ({"covariates": "mass"}, "Did you mean 'covariate'"),
    ],
)
def test_a_slip_in_the_call_gets_a_remedy(options, remedy):
    with pytest.raises((TypeError, ValueError), match=remedy):
        fx.analyse(**{"trials": fx.read_trials(GOOD, replacement=False)} | options)


def test_a_column_that_names_single_trials_gives_no_groups():
    with pytest.raises(fx.DataError, match="“crab” gives 4 groups, most with only one or two"):
        fx.analyse(fx.read_trials(GOOD, replacement=False), by="crab")
