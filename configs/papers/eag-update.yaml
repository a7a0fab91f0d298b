# A check on the EAG paper: its program's steady update beside its pseudocode's generational one.
runs: 30
algorithms:
  - {name: eag-moead, label: EAG, sweep: {update: [steady, generational]}}
  - {name: ea-moead, label: EA, sweep: {update: [steady, generational]}}
instances:
  - {name: Cu-200/R-2000, fes: 100000}
  - {name: c-200/o-2, fes: 400000}
  - {name: c-200/o-2/asymmetric, fes: 400000}
analysis: {metrics: [hv], hv: eag, test: ttest, correction: none}
