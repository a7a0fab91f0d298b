# GRA paper, figure 9: neighbourhood size T and mating probability δ. See it with `--target 0.05`.
runs: 51
fes: 150000
snapshots: 50
algorithms:
  - name: moead-gra
    label: GRA
    sweep: {neighbours: [10, 15, 20, 25, 30], delta: [0.5, 0.6, 0.7, 0.8, 0.9]}
instances: [t1, t2]
analysis: {baseline: GRA neighbours=20 delta=0.8, metrics: [igd], correction: none}
