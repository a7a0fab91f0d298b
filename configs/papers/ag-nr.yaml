# AG paper, figure 2: the most solutions that a child may replace.
runs: 30
algorithms:
  - {name: ag-moead, label: AG, sweep: {nr: [1, 2, 4, 6, 8, 10]}}
instances:
  - {name: c-200/o-2, fes: 400000}
  - {name: c-600/o-2, fes: 800000}
analysis: {baseline: AG nr=10, metrics: [hv, igd], hv: ag, test: ttest, correction: none}
