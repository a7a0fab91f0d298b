from typing import Literal

from moea_cli.algorithms.ag_moead import AgMoead


class TwoEagMoead(AgMoead):
    """2EAG-MOEA/D, reconstructed: AG-MOEA/D (WP) that switches to diversity once and for good."""

    source = "A reconstruction from the AG-MOEA/D paper's sections I, II-B and V-D, its only available account"
    unused = frozenset({"switch", "allocation"})
    latched = True

    switch: Literal["ea", "wp"] = "wp"
