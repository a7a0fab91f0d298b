# EAG paper, tables II and IV to VI: the next release problem.
# `update: steady` is what the authors' program does; their pseudocode is generational.
runs: 30
fes: 100000
algorithms:
  - {name: eag-moead, update: steady}
  - {name: ea-moead, update: steady}
  - moead
  - nsga2
  - moead-dra
instances:
  - {name: Cu-30/R-300, fes: 50000}
  - {name: Cu-50/R-200, fes: 50000}
  - {name: Cu-50/R-500, fes: 50000}
  - Cu-80/R-800
  - Cu-100/R-1000
  - Cu-120/R-1200
  - Cu-160/R-1600
  - Cu-200/R-2000
analysis: {hv: eag, test: ttest, correction: none}
