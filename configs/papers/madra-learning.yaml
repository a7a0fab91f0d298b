# MaDRA paper, tables 7 and 8: learning generations L.
runs: 30
snapshots: 5
algorithms:
  - {name: maoead-dra, label: MaDRA, sweep: {learning_generations: [4, 8, 12]}}
instances:
  - {name: dtlz5, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
analysis: {baseline: MaDRA learning_generations=8, metrics: [igd, hv], hv: madra, correction: none}
