# A small experiment to start from. Run it with `moea run starter.yaml`.
# `moea list` shows what else exists, and `moea show NAME` its parameters.

runs: 10        # independent runs of each algorithm on each instance; papers use 30
seed: 1         # the same seed gives the same fronts
fes: 100000     # function evaluations per run; `seconds: 10` sets a time budget instead

algorithms:     # the first is the baseline of the significance tests
  - eag-moead
  - nsga2
  - {name: moead, label: MOEA/D (T=20), neighbours: 20}   # other keys are parameters
  # - {name: ag-moead, sweep: {nr: [1, 2, 4]}}            # one column per value

instances:
  - c-100/o-2                             # tours: 100 cities, 2 objectives
  - {name: Cu-30/R-300, fes: 50000}       # next release: 30 customers, 300 requirements
  # - {name: dtlz2, objectives: [3, 5]}
  # - {name: kroAB100, tsplib: [kroA100.tsp, kroB100.tsp]}   # paths are relative to this file
  # - {name: backlog, requirements: backlog.csv}

analysis:
  metrics: [hv, igd, deltap]   # the tables to write; the first is printed
  test: wilcoxon               # or ttest
