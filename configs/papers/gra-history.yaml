# GRA paper, figure 8: the history length ΔT. See it with `moea table DIR --target 0.05`.
runs: 51
fes: 150000
snapshots: 100
algorithms:
  - {name: moead-gra, label: GRA, sweep: {history: [10, 15, 20, 25, 30]}}
instances: [t1, t2]
analysis: {baseline: GRA history=20, metrics: [igd], correction: none}
