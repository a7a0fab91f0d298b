# AG paper, tables I to III. Its EA-MOEA/D is AG-MOEA/D without allocation.
runs: 30
fes: 800000
algorithms:
  - {name: ag-moead, label: AG}
  - {name: ag-moead, label: AG (WP), switch: wp}
  - {name: ag-moead, label: EA, allocation: none}
  - {name: eag-moead, label: EAG, learning_generations: 10}
  - {name: 2eag-moead, label: 2EAG}
  - {name: moead-dra, label: DRA}
  - {name: moead-gra, label: GRA-i}
  - {name: moead-gra, label: GRA-ix, utility: ix}
instances:
  - {name: c-100/o-2, fes: 400000}
  - {name: c-200/o-2, fes: 400000}
  - {name: c-300/o-2, fes: 600000}
  - {name: c-400/o-2, fes: 600000}
  - c-500/o-2
  - c-600/o-2
  - c-700/o-2
  - {name: c-100/o-3, fes: 1500000}
  - {name: c-200/o-3, fes: 1500000}
analysis: {metrics: [hv, igd], hv: ag, test: ttest, correction: none}
