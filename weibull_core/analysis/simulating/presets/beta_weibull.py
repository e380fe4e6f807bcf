"""Mahmoud and Mandouh: c and a of the beta-Weibull under Type II censoring."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from weibull_core.analysis.simulating.replicates import Chunk, Replicates
from weibull_core.analysis.simulating.study_grid import GridDesign, StudyGrid
from weibull_core.models.distribution import distribution

_C_AND_A = {"Bathtub": (1.5, 0.5), "Increasing": (1.5, 1.5), "Decreasing": (0.5, 1.5)}
HAZARD_CELL = (50, 0.8)
HAZARD_TIMES = np.arange(1, 101) / 10


@dataclass(frozen=True, eq=False)
class BetaWeibullResults:
    grids: Mapping[str, StudyGrid]

    def to_frame(self) -> pd.DataFrame:
        tables = {shape: grid.to_frame() for shape, grid in self.grids.items()}
        return pd.concat(tables, names=["hazard"]).droplevel(1).reset_index()


class BetaWeibullPaper:
    title = "Beta-Weibull under Type II censoring"
    about = (
        "Mahmoud and Mandouh estimate c and a with b = λ = 0.5 known, for a bathtub, an "
        "increasing and a decreasing hazard, with 20 to 150 units and 70% to 100% observed."
    )
    effort = "600,000 fits: a few minutes."
    replicates = 10_000

    def __init__(self, seed: int = 0, replicates: int | None = None) -> None:
        self.seed = seed
        self.grids = {
            shape: GridDesign.checked(
                distribution("beta_weibull", a=a, b=0.5, c=c, lam=0.5),
                "type_ii",
                sizes=(20, 30, 50, 100, 150),
                observed=(0.7, 0.8, 0.9, 1.0),
                known=("b", "lam"),
                replicates=self.replicates if replicates is None else replicates,
                seed=seed,
            )
            for shape, (c, a) in _C_AND_A.items()
        }

    def jobs(self) -> list[Chunk]:
        every = (job for grid in self.grids.values() for job in grid.jobs())
        return sorted(every, key=lambda chunk: chunk.number)

    def collect(self, jobs: Sequence[Chunk], results: Sequence[Replicates]) -> BetaWeibullResults:
        grids = {shape: grid.collect(jobs, results) for shape, grid in self.grids.items()}
        return BetaWeibullResults({shape: grid for shape, grid in grids.items() if grid.studies})
