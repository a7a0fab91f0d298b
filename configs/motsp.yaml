# The EAG paper's four algorithms on tours, at the papers' budgets.
runs: 10
fes: 400000
algorithms: [eag-moead, ea-moead, moead, nsga2]
instances:
  - c-100/o-2
  - c-200/o-2
  - {name: c-400/o-2, fes: 600000}
