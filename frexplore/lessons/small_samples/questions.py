"""The questions of the small-samples lesson."""

from frexplore.lessons.small_samples import (
    a_thousand,
    fair_count,
    in_print,
    predators_differ,
    who_wins,
    your_plan,
)
from frexplore.widgets import Option, Round, Task

ROUNDS = (
    Round(
        fair_count.explorer,
        "Your counts are too high as often as too low, and by as much. You turn each into an "
        "attack rate with the correct formula. What is the average of those attack rates?",
        [
            Option("The true attack rate.", "That needs the formula to be a straight line."),
            Option(
                "Too high.",
                "A lucky count raises the estimate by more than an unlucky one lowers it.",
                right=True,
            ),
            Option("Too low.", "That would need the formula to bend the other way."),
        ],
        [
            Task(
                "Press “Attack rate”, then “Handling time”. One curve rises and the other falls. "
                "Do their biases have opposite signs?",
                "No. They are 34% and 26% too high, because both curves bend upwards.",
                ["Attack rate", "Handling time"],
            ),
            Task(
                "Press “Twenty trials”. The curve is unchanged, so why does the bias shrink?",
                "The counts now cover a short stretch of the curve, which is nearly straight. The "
                "bias is down to 2%.",
                ["Twenty trials"],
            ),
            Task(
                "Press “No curve”. What does that prove?",
                "That the counts themselves are fair. The bend alone makes the bias.",
            ),
        ],
        [
            "The average of a curved function is not the function of the average. This is "
            "Jensen's inequality, and it makes a bias: an error that does not cancel however many "
            "small experiments you average.",
            "Here we estimated one parameter and knew the other. In a real study you know "
            "neither, and their errors pull on each other.",
        ],
    ),
    Round(
        a_thousand.explorer,
        "A thousand labs each run 15 trials, and fit *a*, *h* and *m* together. The mean of their "
        "attack rates is too high. Are most of the labs too high?",
        [
            Option(
                "Yes, that is what bias means.",
                "Bias is about the mean, and a few wild values can drag a mean.",
            ),
            Option(
                "No, about half or more are too low.",
                "The others overshoot by far more.",
                right=True,
            ),
            Option(
                "Yes, and for *h* and *m* as well.",
                "Fitted together, those two can lean either way.",
            ),
        ],
        [
            Task(
                "Press “Just one”, and run it again a few times. Could one lab know that it was "
                "biased?",
                "No. Its own luck is far larger than the bias, which shows only across many "
                "experiments.",
            ),
            Task(
                "Press “15 trials”. Compare the mean and the median of *a*.",
                "The mean is over 100 times too high, because a few experiments cannot see the "
                "curve rise and send *a* towards infinity. The median is 8% too low.",
                ["15 trials"],
            ),
            Task(
                "Press “75 trials”, which is about the size of a typical published study. What is "
                "left?",
                "The mean attack rate is 5% too high, and the other two are within 1%. The "
                "scatter is now the larger worry.",
                ["75 trials"],
            ),
            Task(
                "Press “Not replaced”, and run it again a few times. Which of the means keep "
                "their lean?",
                "Those of *a* and *m* stay too high. That of *h* stays close to the truth, on "
                "either side.",
            ),
        ],
        [
            "Small experiments give lopsided estimates. The mean attack rate comes out too high, "
            "while the biases in handling time and interference depend on the design, and medians "
            "can run low.",
            "This matters most when many small studies are averaged. Taking medians, and leaning "
            "on the larger studies, is safer.",
        ],
    ),
    Round(
        who_wins.explorer,
        "The true model has three parameters, and is one of eight on offer. How often does AIC "
        "pick it from 15 trials?",
        [
            Option("Most of the time.", "Even 300 trials do not manage that here."),
            Option(
                "About one time in eight, as by chance.",
                "It is worse than chance, because the choice is not random.",
            ),
            Option("Hardly ever.", "So few trials cannot pay for a third parameter.", right=True),
        ],
        [
            Task(
                "Press “By AIC”. Which model wins the smallest experiments, and what would you "
                "wrongly conclude?",
                "AG wins 48% of them. You would conclude that feeding depends only on prey per "
                "predator.",
                ["By AIC"],
            ),
            Task(
                "Press “By AICc”, then “By BIC”. Does a stricter criterion help?",
                "No. Both charge more for a parameter. With 300 trials BIC finds the truth 27% of "
                "the time, against 49% for AIC.",
                ["By AIC", "By BIC"],
            ),
            Task(
                "Press “No interference”. Why do small experiments look better now?",
                "The truth is now a simple model, so the lean towards simple models happens to be "
                "right.",
            ),
        ],
        [
            "A criterion picks the model that these data can best support, which need not be the "
            "one that made them. With few trials that is a simple model.",
            "So a win for a two-parameter model in a small study is weak evidence that nature is "
            "simple.",
        ],
    ),
    Round(
        in_print.explorer,
        "Does the same thing show in real, published experiments?",
        [
            Option(
                "No, the winner depends only on the species.",
                "Species differ, but sample size leaves its mark as well.",
            ),
            Option(
                "Yes, larger studies favour fuller models.",
                "And smaller ones favour ratio dependence.",
                right=True,
            ),
            Option("The reverse: small studies overfit.", "The criteria's penalties see to that."),
        ],
        [
            Task(
                "Press “By AIC”, then “By BIC”. How often does a three-parameter model win?",
                "By AIC, in 56% of the smaller studies and 87% of the larger. By BIC, in 35% and "
                "82%.",
                ["By AIC", "By BIC"],
            ),
            Task(
                "Look at the second plot. Does it prove that small samples inflate *m*?",
                "No. The median falls from 1.09 to 0.72, but small and large studies also differ "
                "in their species and designs, and our simulated medians did not run high.",
                ["By AIC"],
            ),
        ],
        [
            "The published record leans as the simulated choices do. A review that counts which "
            "model won is partly counting how many trials people ran.",
        ],
    ),
    Round(
        predators_differ.explorer,
        "Some of your predators are hungrier than others, but your fit assumes that they are all "
        "alike. What goes wrong?",
        [
            Option("Nothing, it averages out.", "The curve averages out. The error bars do not."),
            Option(
                "The intervals are too narrow, until you add trials.",
                "More trials shrink the intervals and the errors together.",
            ),
            Option(
                "The intervals are too narrow, however many trials you run.",
                "They allow for the luck of counting, and for nothing else.",
                right=True,
            ),
        ],
        [
            Task(
                "Press “Identical predators”, then “Predators differ”. How often does the narrow "
                "interval for *h* keep its promise?",
                "In 97% of experiments, and then in only 70%. The wide noise model brings it back "
                "to 94%.",
                ["Identical predators", "Predators differ"],
            ),
            Task(
                "Press “Four times the data”. Does that repair it?",
                "No, it is still 69%.",
                ["Four times the data"],
            ),
            Task(
                "With one real experiment you cannot draw the second plot. How would you know?",
                "From the first: too many dots lie outside the band, and the dispersion is well "
                "above 1.",
            ),
        ],
        [
            "Trials that vary more than counting explains are overdispersed. Real ones usually "
            "are.",
            "A negative binomial, or a beta-binomial when prey are not replaced, adds a parameter "
            "for the extra scatter. It costs little when it is not needed.",
        ],
    ),
    Round(
        your_plan.explorer,
        "You can afford 30 trials, and want both *a* and *h*. Where do you put the prey levels?",
        [
            Option(
                "In even steps from few to many.",
                "That leaves only one level on the rising part of the curve.",
            ),
            Option(
                "Close together at the low end, and far apart at the high.",
                "Low levels measure *a*, and a few high ones measure *h*.",
                right=True,
            ),
            Option(
                "All high, where the counts are largest.",
                "A full predator tells you nothing about its searching.",
            ),
        ],
        [
            Task(
                "Press “Wide range”, then “Even steps”. Which measures *a* better, and which "
                "needs more prey?",
                "The wide range measures *a* better: its standard error is 22%, against 35%. Even "
                "steps also need 1,830 prey, against 1,065.",
                ["Wide range", "Even steps"],
            ),
            Task(
                "Press “Real animals”, which triples the dispersion. How many replicates do you "
                "need now?",
                "73, where identical predators needed 25.",
                ["Real animals", "Wide range"],
            ),
            Task(
                "Enter guesses for a predator of your own, choose a design that you could really "
                "run, and download the sheet. Why are its rows shuffled?",
                "So that the time of day, a warming room or your own practice cannot pass for an "
                "effect of prey density.",
            ),
        ],
        [
            "Halving a standard error takes four times the trials, so placing levels well is the "
            "cheaper gain. Reach from well below the bend to well above it.",
            "A plan is only as good as its guess, so run a small pilot first. When the sheet is "
            "filled in, the next lesson will read it.",
        ],
    ),
)
