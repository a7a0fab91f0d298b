# A check on the DPAW paper: exploring by crossover, as its algorithm 3 allows, and DE in place of SBX.
runs: 30
fes: 60000
algorithms:
  - {name: moead-dpaw, label: default}
  - {name: moead-dpaw, label: crossover, exploration_by: crossover, exploration_entry: replacement}
  - {name: moead-dpaw, label: DE, crossover: de}
instances: [zdt3, zdt4, uf1, uf2, {name: uf8, fes: 100000}, {name: uf9, fes: 100000}]
analysis: {metrics: [igd], correction: none}
