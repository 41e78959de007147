"""The questions of the geometric-complexity lesson."""

from frexplore.lessons.geometric_complexity import designs, does_it_matter, league, reach
from frexplore.widgets import Option, Round, Task

ROUNDS = (
    Round(
        reach.explorer,
        "Types II and III each have two parameters. In an experiment with two prey levels, can "
        "they fit equally many outcomes?",
        [
            Option(
                "Yes: two parameters can match any two numbers.",
                "Not if the shape forbids it. Neither curve can fall, for a start.",
            ),
            Option(
                "No, type II can fit more.",
                "Type II can at most rise in proportion to prey, and type III can do that too.",
            ),
            Option(
                "No, type III can fit more.",
                "It reaches all that type II does, and steeper rises as well.",
                right=True,
            ),
        ],
        [
            Task(
                "Press “Type II and III”. What kind of result lies inside the orange shape but "
                "outside the blue one?",
                "One where tripling the prey more than triples the catch. That takes type III's "
                "area to 15, against 9.7.",
                ["Type II and III"],
            ),
            Task(
                "Press “Type I and II”. Where does type I lie, and why is it only a line?",
                "Along one edge of type II's shape, where handling takes no time. One parameter "
                "can move you in only one direction.",
            ),
            Task(
                "Press “Levels close together”. The models have not changed. What has?",
                "The experiment can hardly tell one shape from another, so type II's area shrinks "
                "to 1.5.",
                ["Levels close together"],
            ),
        ],
        [
            "Every point on these plots is one possible result of the experiment. The axes are "
            "stretched so that chance blurs a result by the same amount everywhere. A model's "
            "area therefore counts the results that it could fit and that you could tell apart.",
            "The logarithm of that area is its geometric complexity. A model that could have "
            "fitted almost anything deserves less credit for fitting your data.",
        ],
    ),
    Round(
        league.explorer,
        "Holling's type II uses an attack rate and a handling time. Michaelis–Menten draws the "
        "same curves from a maximum rate and a half-saturation density. Which is more complex?",
        [
            Option(
                "Holling's, since *a* appears twice.",
                "How a formula looks does not matter, only what it can predict.",
            ),
            Option(
                "Michaelis–Menten.",
                "Its parameters have other units, but it reaches just the same outcomes.",
            ),
            Option(
                "Neither.",
                "They cover the same surface, with a different grid drawn on it.",
                right=True,
            ),
        ],
        [
            Task(
                "Press “H2 and SH”. Sokol–Howell can rise and then fall. Do the grey bars, which "
                "count parameters, notice?",
                "No, they are equal. The complexities are 3.05 and 3.6.",
                ["H2 and SH"],
            ),
            Task(
                "Press “BD and CM”. If they fitted your data equally well, which should you "
                "prefer?",
                "Beddington–DeAngelis, at 4.43 against 4.79. AIC would call it a tie.",
                ["BD and CM"],
            ),
            Task(
                "Slide the number of trials. Which bars move?",
                "Only the grey ones. Complexity depends on which treatments you run, and not on "
                "how often.",
            ),
            Task(
                "Press “One predator only”. Why does HV get no number?",
                "Its exponent acts on the number of predators. With a single predator, every "
                "value gives the same outcome.",
            ),
        ],
        [
            "AIC and BIC charge by the parameter, as if all parameters bought the same "
            "flexibility. They do not, so between models of equal size these criteria lean "
            "towards the more flexible one.",
            "The lean is small, about one point of AIC in these examples. It matters when the "
            "data are too few to give a clear winner, which is common.",
        ],
    ),
    Round(
        designs.explorer,
        "Type II bends with prey, and Hassell–Varley (HV) with predators. Which is the more "
        "flexible?",
        [
            Option(
                "Type II, always.",
                "Not if the experiment spans few prey levels and many predator levels.",
            ),
            Option(
                "Hassell–Varley, always.",
                "Not if the experiment spans many prey levels and few predator levels.",
            ),
            Option(
                "It depends on the experiment.",
                "Each model gains where the design explores the thing that it bends with.",
                right=True,
            ),
        ],
        [
            Task(
                "Press “H2 and HV”. Find the corner that favours each model, and the fairest "
                "design.",
                "The gap runs from −0.98, with few prey and many predators, to 0.65 in the "
                "opposite corner. It vanishes along a diagonal.",
                ["H2 and HV"],
            ),
            Task(
                "Press “H2 and H3”. Can any of these designs make that contest fair?",
                "No. The gap stays between −0.46 and −0.45.",
                ["H2 and H3"],
            ),
        ],
        [
            "Flexibility belongs to a model and an experiment together. Two labs could study the "
            "same animal, use the same criterion, and lean opposite ways because of their designs.",
            "For one pair of models you can sometimes choose a fair design. For many at once you "
            "cannot, and have to allow for the gap when you compare them.",
        ],
    ),
    Round(
        does_it_matter.explorer,
        "FIA is a criterion that also charges for geometric complexity. You use it to choose "
        "between two models of the same size, in a small experiment. What will it do to your "
        "mistakes?",
        [
            Option(
                "Cut them, whichever model is true.",
                "No criterion can add information that the data lack.",
            ),
            Option(
                "Cut them if the less flexible model is true, and add to them otherwise.",
                "When the data cannot decide, FIA sides with the model that could have fitted "
                "fewer results.",
                right=True,
            ),
            Option(
                "Nothing.", "With few trials the gap in complexity is as large as the gap in fit."
            ),
        ],
        [
            Task(
                "Press “H2 and H3” and compare the left ends of the two plots. Where does FIA "
                "gain, and where does it lose?",
                "It is wrong less often than AIC when type II is true, and more often when the "
                "more flexible type III is.",
            ),
            Task(
                "Follow the lines to the right. What happens to the disagreement?",
                "It fades. The gap in fit grows with every trial, while the gap in complexity "
                "stays the same.",
            ),
            Task(
                "Press “H1 and H2”. These differ in their number of parameters. With many trials, "
                "which criterion does FIA resemble?",
                "BIC. Both raise their charge as the sample grows, so both stop choosing a "
                "needless parameter. AIC goes on doing so now and then. With very few trials the "
                "charge that FIA makes is too small to trust.",
            ),
        ],
        [
            "No criterion is neutral. Each embodies a choice about which model gets the benefit "
            "of the doubt, and counting parameters makes that choice without telling you.",
            "With enough data it stops mattering. With a typical experiment, treat a narrow win "
            "for the more flexible model as no win at all.",
        ],
    ),
)
