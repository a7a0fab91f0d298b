# EAG paper, tables III to VI: tours. It gives no budget for c-300/o-3.
# `update: steady` is what the authors' program does; their pseudocode is generational.
runs: 30
fes: 600000
algorithms:
  - {name: eag-moead, update: steady}
  - {name: ea-moead, update: steady}
  - moead
  - nsga2
  - moead-dra
instances:
  - {name: c-200/o-2, fes: 400000}
  - c-300/o-2
  - c-400/o-2
  - c-500/o-2
  - c-600/o-2
  - {name: c-700/o-2, fes: 1500000}
  - {name: c-800/o-2, fes: 1500000}
  - c-200/o-3
  - c-300/o-3
analysis: {hv: eag, test: ttest, correction: none}
