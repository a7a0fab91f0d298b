# The EAG paper on its authors' two public instances. Put this file in the folder that has them.
# docs/reproduction.md says where they come from, and in what form.
runs: 30
algorithms:
  - {name: eag-moead, update: steady, normalise: false}
  - {name: ea-moead, update: steady, normalise: false}
  - {name: moead, normalise: false}
  - {name: nsga2, normalise: false}
  - {name: moead-dra, normalise: false}
  - {name: eag-moead, label: generational EAG, normalise: false}
  - {name: ea-moead, label: generational EA, normalise: false}
  - {name: ag-moead, normalise: false}
instances:
  - {name: Cu-100/R-1000, requirements: Cu-100_R-1000.csv, fes: 100000}
  - {name: c-200/o-2, matrices: [c-200_o-2_f1.csv, c-200_o-2_f2.csv], fes: 400000}
analysis: {metrics: [hv], hv: eag, test: ttest, correction: none}
