# The EAG paper's four algorithms on next release problems, scored against the exact fronts.
runs: 10
fes: 50000
algorithms: [eag-moead, ea-moead, moead, nsga2]
instances:
  - Cu-30/R-300
  - Cu-50/R-500
  - {name: Cu-80/R-800, fes: 100000}
analysis: {hv: eag}
