"""New settings to try, from Optuna's tree-structured Parzen estimator."""

import warnings
from dataclasses import dataclass

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from moea_cli.errors import InputError
from moea_cli.names import plain
from moea_cli.tuning.space import Choices, Dimension, Setting, Span, Value
from moea_cli.tuning.tuning_plan import TuningPlan

# The model learns from the best and the latest candidates only, so that a proposal's cost does not grow.
_BEST, _LATEST = 40, 110
# A proposal is the most promising of so many draws. Optuna's 24 make a round's candidates nearly alike, and the
# first operators that do well are then never left.
_DRAWS = 3
# The model never learns that a setting is invalid, and may insist on one. So later attempts are uniformly random.
_MODEL_ATTEMPTS, _ATTEMPTS = 20, 220


@dataclass(frozen=True)
class Candidate:
    setting: Setting
    # The same as Optuna drew it, by the dimensions' places.
    draws: dict[str, Value]


def _distribution(one: Dimension) -> BaseDistribution:
    if isinstance(one, Choices):
        return CategoricalDistribution(one.values)
    if one.kind == "whole":
        return IntDistribution(int(one.low), int(one.high), log=one.log)
    return FloatDistribution(one.low, one.high, log=one.log)


class Proposals:
    """For one round. They depend on `seed` and on the scored candidates alone, which lets a tuning continue.

    With fewer than 15 of those, they are uniformly random.
    """

    def __init__(self, plan: TuningPlan, scored: list[tuple[Candidate, float]], seed: int) -> None:
        self._plan, self._dimensions = plan, dict(enumerate(plan.space.dimensions))
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        with warnings.catch_warnings(action="ignore"):  # About options that Optuna calls experimental.
            self._model = optuna.samplers.TPESampler(
                seed=seed,
                n_startup_trials=15,
                n_ei_candidates=_DRAWS,
                multivariate=True,
                group=True,
                constant_liar=False,
            )
        self._uniform = optuna.samplers.RandomSampler(seed)
        self._study = optuna.create_study(direction="maximize", sampler=self._model)

        best = sorted(range(len(scored)), key=lambda k: -scored[k][1])[:_BEST]
        kinds = {str(place): _distribution(one) for place, one in self._dimensions.items()}
        for k in sorted({*best, *range(len(scored))[-_LATEST:]}):
            draws, value = scored[k][0].draws, scored[k][1]
            self._study.add_trial(
                optuna.trial.create_trial(params=draws, distributions={key: kinds[key] for key in draws}, value=value)
            )

    def _draw(self, trial: optuna.Trial) -> Setting:
        """Choices come first, as they decide which other parameters exist."""
        setting: Setting = {}
        for place, one in self._dimensions.items():
            if isinstance(one, Choices) and "." not in one.key:
                setting[one.key] = trial.suggest_categorical(str(place), one.values)  # type: ignore[assignment]
        active = self._plan.active(setting)

        for place, one in self._dimensions.items():
            if one.key in setting or one.key not in active:
                continue
            if isinstance(one, Choices):
                setting[one.key] = trial.suggest_categorical(str(place), one.values)  # type: ignore[assignment]
            elif self._fits(one, setting) and one.kind == "whole":
                setting[one.key] = trial.suggest_int(str(place), int(one.low), int(one.high), log=one.log)
            elif self._fits(one, setting):
                setting[one.key] = one.value(trial.suggest_float(str(place), one.low, one.high, log=one.log))
        return {key: value for key, value in setting.items() if key in active}

    @staticmethod
    def _fits(one: Span, setting: Setting) -> bool:
        """Whether the range is that of the part which was chosen, if it is a part's."""
        chosen = str(setting.get(one.key.partition(".")[0], one.part))
        return not one.part or plain(chosen.replace("\\", "/").rpartition("/")[2]) == plain(one.part)

    def next(self) -> Candidate:
        """One that is valid on every instance."""
        for attempt in range(_ATTEMPTS):
            self._study.sampler = self._model if attempt < _MODEL_ATTEMPTS else self._uniform
            trial = self._study.ask()
            try:
                setting = self._draw(trial)
                for cell in self._plan.default_cells:
                    self._plan.cell(setting, cell)
                return Candidate(setting, trial.params)
            except InputError as error:
                fault = error.message
            finally:
                self._study.tell(trial, state=optuna.trial.TrialState.FAIL)
        raise self._plan.config.error(
            f"{_ATTEMPTS} settings in a row were not valid. The last: {fault} Narrow the ranges.", "algorithms"
        )
