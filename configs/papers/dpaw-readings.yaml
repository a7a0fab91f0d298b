# A check on the DPAW paper: its open points and its parts, on the problems where our default falls behind its tables.
runs: 10
fes: 60000
algorithms:
  - {name: moead-dpaw, label: default}
  - {name: moead-dpaw, label: replacement, exploration_entry: replacement}
  - {name: moead-dpaw, label: decision space, crowding_space: decision}
  - {name: moead-dpaw, label: no exploration, exploration: false}
  - {name: moead-dpaw, label: rate 1/N, mutation_rate: 0.006667}
instances: [zdt3, zdt4, uf1, uf2, uf7]
analysis: {metrics: [igd], correction: none}
