"""All that a chapter is written with: cases, tests, evidence, verdicts and tables.

Figures are in `plots`, which is imported from here too. It loads Matplotlib, so that waits until it is asked for.
"""

from seirs_lib.chapter.cases import Case
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import (
    Outcome,
    Reason,
    at_most,
    below,
    close,
    digits,
    from_log,
    log_at_most,
    outcome,
    whether,
)
from seirs_lib.chapter.evidence import (
    check,
    control,
    counterexample,
    exception,
    hunted,
    misprint,
    printed,
    proved,
    reconstruction,
    swept,
    tallied,
)
from seirs_lib.chapter.explorer import explore, preset
from seirs_lib.chapter.fates import dies_out, fate, forgetting_time, persists, settles_on, stays
from seirs_lib.chapter.hypotheses import AboveOne, BelowOne, Equals, Positive, exact_r0, scaled
from seirs_lib.chapter.notebook_output import table
from seirs_lib.chapter.prose import says
from seirs_lib.chapter.sampling import Ground
from seirs_lib.chapter.sharpness import beside_r0, log_gaps, slackness, with_r0
from seirs_lib.chapter.theorems import Theorem

__all__ = ["Case", "Chapter", "Ground", "Theorem", "digits", "explore", "from_log", "preset", "says", "table"]
__all__ += ["AboveOne", "BelowOne", "Equals", "Positive", "exact_r0", "scaled"]
__all__ += ["Outcome", "Reason", "at_most", "below", "close", "log_at_most", "outcome", "whether"]
__all__ += ["dies_out", "fate", "forgetting_time", "persists", "settles_on", "stays"]
__all__ += ["check", "control", "counterexample", "exception", "misprint", "printed", "proved", "reconstruction"]
__all__ += ["beside_r0", "hunted", "log_gaps", "slackness", "swept", "tallied", "with_r0"]
