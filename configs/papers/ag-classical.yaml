# AG paper, figures 3 and 4: against MOEA/D and NSGA-II.
runs: 30
snapshots: 60
algorithms:
  - {name: ag-moead, label: AG}
  - MOEA/D
  - NSGA-II
instances:
  - {name: c-400/o-2, fes: 600000}
  - {name: c-100/o-3, fes: 1500000}
analysis: {metrics: [hv, igd], hv: ag, test: ttest, correction: none}
