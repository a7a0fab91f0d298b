# EAG paper, with its mutation rate read literally: each position is exchanged with probability 0.01.
runs: 30
fes: 600000
algorithms:
  - {name: eag-moead, update: steady, mutation_rate: 0.01}
  - {name: ea-moead, update: steady, mutation_rate: 0.01}
  - {name: moead, mutation_rate: 0.01}
  - {name: nsga2, mutation_rate: 0.01}
  - {name: moead-dra, mutation_rate: 0.01}
instances:
  - {name: c-200/o-2, fes: 400000}
  - c-300/o-2
  - c-400/o-2
analysis: {hv: eag, test: ttest, correction: none}
