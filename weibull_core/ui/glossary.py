"""The terms that pages explain where they appear, and that the Help page lists."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    """`pattern` finds its uses, in any letter case. Python and JavaScript must read it alike."""

    name: str
    pattern: str
    meaning: str


TERMS = (
    Term(
        "AIC",
        r"\bAICc?\b|\bBIC\b",
        "A score for comparing models of the same data, which charges for each parameter. Lower is "
        "better: a gap under 2 means little, and one over 6 is clear. AICc and BIC charge more.",
    ),
    Term(
        "B10 life",
        r"\bB\d+(\.\d+)? life\b|\bB-li(fe|ves)\b",
        "The age by which 10% of units have failed. Likewise B1 is for 1%, and B50 is the median.",
    ),
    Term(
        "Bathtub",
        r"\bbathtub\b",
        "A hazard that falls at first, as weak units fail, and later rises, as the rest wear out.",
    ),
    Term(
        "Boundary",
        r"\bon a boundary\b",
        "The status of a fit with a parameter at the end of its range, such as 0. The fit is "
        "sound, and a simpler model does as well.",
    ),
    Term(
        "Calibrated bounds",
        r"\bcalibrated\b",
        "Bounds that are set by simulating data like yours, so that they keep their confidence "
        "level even with few failures.",
    ),
    Term(
        "Censoring",
        r"\bcensor(ing|ed)\b",
        "Knowing a life only in part: the unit is still running, or failed between two looks. "
        "Such units count in the fit. The scheme is the rule by which the test was stopped.",
    ),
    Term(
        "Characteristic life",
        r"\bcharacteristic life\b|\blife(?= \(η\))",
        "The age η at which a term (t/η)^shape reaches 1. If that term acted alone, 63.2% of "
        "units would have failed by then.",
    ),
    Term(
        "Confidence bounds",
        r"\b(confidence|bounds)\b",
        "The range of values that the data allow. Of all 95% bounds, 95% hold the true value, "
        "provided that the model is right.",
    ),
    Term(
        "Covariate",
        r"\bcovariates?\b",
        "A column that may change life, such as a temperature, a voltage or a supplier.",
    ),
    Term(
        "Credible interval",
        r"\bcredible\b",
        "A range that holds the value with the stated probability, given the data and the priors.",
    ),
    Term(
        "Degrees of freedom (df)",
        r"\bdegrees? of freedom\b",
        "How many values a region or a test is about at once. The more, the wider it must be.",
    ),
    Term(
        "Extrapolation",
        r"\bextrapolat\w+",
        "An answer for ages or stresses beyond the data. It rests on the model alone.",
    ),
    Term(
        "Failure mode",
        r"\bfailure modes?\b",
        "The cause that ended a life, such as a seal or a bearing. Each can have its own curve.",
    ),
    Term(
        "Hazard",
        r"\bhazard\b",
        "The failure rate of the units that have reached an age. It rises if they wear out, falls "
        "if weak ones fail early, and is constant if failures come at random.",
    ),
    Term(
        "Late entry",
        r"\bentry age\b|\bleft truncation\b",
        "The unit came under watch only at this age, so any that failed before it are unknown.",
    ),
    Term(
        "Likelihood",
        r"\b(log-likelihood|maximum likelihood)\b",
        "How probable the data are under some parameter values. Maximum likelihood picks the "
        "values that make it highest.",
    ),
    Term(
        "Limit",
        r"\b(at|toward) a limit\b|^limit$",
        "The status of a fit that keeps improving as its parameters run off toward 0 or infinity. "
        "Its curve describes the data, but its parameter values mean nothing.",
    ),
    Term(
        "Location",
        r"\blocation(?= \()|\bnegative location\b",
        "A shift of every life: the age before which no unit can fail.",
    ),
    Term(
        "Median ranks",
        r"\b(median|mean) ranks\b",
        "The share failed at each failure, from its place in the order alone. They put the points "
        "on a probability plot.",
    ),
    Term(
        "P-value",
        r"\bp-values?\b",
        "How often chance alone would give a difference this large. Under 0.05 is taken as "
        "evidence that it is real.",
    ),
    Term(
        "Posterior",
        r"\bposterior\b",
        "What to believe about the parameters once the priors and the data are combined.",
    ),
    Term(
        "Prediction interval",
        r"\bprediction intervals?\b",
        "A range for a count that is yet to come. It allows for chance as well as for the "
        "uncertainty of the fit.",
    ),
    Term("Prior", r"\bpriors?\b", "What you believed about a parameter before seeing these data."),
    Term(
        "Probability plot",
        r"\bprobability plot\b",
        "The share failed against age, on axes that make one family a straight line. Points that "
        "bend away from the curve speak against the model.",
    ),
    Term(
        "Profile likelihood",
        r"\bprofile(d out| likelihood| interval| bounds)\b",
        "The best likelihood at each value of one quantity, with the other parameters refitted. "
        "Its bounds hold the values that fit nearly as well as the best.",
    ),
    Term("Reliability", r"\breliability\b", "The chance that a unit is still working at an age."),
    Term(
        "Scale",
        r"\bscale(?= \(| from)",
        "Sets how long lives are. For a Weibull it is η, the age by which 63.2% have failed.",
    ),
    Term(
        "Shape",
        r"\bshape(?= \(| from|'s| is\b)",
        "Sets how failures depend on age. For a Weibull it is β: below 1 means early failures, "
        "1 random ones, and above 1 wear-out.",
    ),
    Term(
        "Unbounded",
        r"\bunbounded\b",
        "The status of a fit whose model has no best values, since it can pile onto one or two "
        "failures. The best simpler model inside it is shown.",
    ),
    Term(
        "Wald bounds",
        r"\bWald\b",
        "Quick bounds from the standard errors, which most other tools print. With few failures "
        "they are too narrow.",
    ),
    Term(
        "Weibayes",
        r"\bWeibayes\b",
        "A Weibull whose shape is taken as known. It gives a bound on life even with no failures.",
    ),
)
