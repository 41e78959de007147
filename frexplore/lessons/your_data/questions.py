"""The questions that go with analysing one's own data."""

from frexplore.lessons.your_data.bench import bench
from frexplore.widgets import Option, Round, Task

ROUNDS = (
    Round(
        bench,
        "A predator escaped, and the count for its trial is blank. What should the analysis do "
        "with that row?",
        [
            Option("Count it as none eaten.", "That invents a predator that would not feed."),
            Option(
                "Fill in the average of the others.",
                "That invents a trial, and makes the result look surer than it is.",
            ),
            Option("Leave it out, and say so.", "A missing count is not a zero.", right=True),
        ],
        [
            Task(
                "Press “Two habitats”. What did the reader have to work out, and what did it "
                "leave out?",
                "It took the number eaten from the survivors, found the controls by a word in the "
                "Tank column, and left out one trial with no count.",
            ),
            Task(
                "Do the weeds change the attack rate, the handling time, or both?",
                "The attack rate clearly differs, and the handling time does not. That is how "
                "these data were simulated.",
            ),
            Task(
                "Now load your own trials. Which model ranks first, how sure is that, and which "
                "warning matters most?",
                "A good answer names any model that is about as good, gives an interval with each "
                "estimate, and says what the residuals show.",
            ),
        ],
        [
            "More analyses go wrong in the reading than in the fitting: a blank taken for a zero, "
            "a control taken for a lazy predator, two groups taken for one. Check step 2 before "
            "you believe step 3.",
        ],
    ),
)
