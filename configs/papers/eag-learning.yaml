# EAG paper, figure 2: learning generations. The text does not list the values tried.
runs: 30
algorithms:
  - {name: eag-moead, label: EAG, update: steady, sweep: {learning_generations: [2, 4, 8, 12, 16, 20]}}
instances:
  - {name: Cu-50/R-500, fes: 50000}
  - {name: c-200/o-2, fes: 300000}
analysis: {baseline: EAG learning_generations=8, hv: eag, test: ttest, correction: none}
