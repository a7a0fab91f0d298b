# AG paper, with its mutation rate read literally: each position is exchanged with probability 1/n.
runs: 30
fes: 400000
algorithms:
  - {name: ag-moead, label: AG, mutation_rate: 1/n}
  - {name: ag-moead, label: AG (WP), switch: wp, mutation_rate: 1/n}
  - {name: ag-moead, label: EA, allocation: none, mutation_rate: 1/n}
  - {name: eag-moead, label: EAG, learning_generations: 10, mutation_rate: 1/n}
  - {name: 2eag-moead, label: 2EAG, mutation_rate: 1/n}
  - {name: moead-dra, label: DRA, mutation_rate: 1/n}
  - {name: moead-gra, label: GRA-i, mutation_rate: 1/n}
  - {name: moead-gra, label: GRA-ix, utility: ix, mutation_rate: 1/n}
instances:
  - c-100/o-2
  - c-200/o-2
  - {name: c-400/o-2, fes: 600000}
analysis: {metrics: [hv, igd], hv: ag, test: ttest, correction: none}
