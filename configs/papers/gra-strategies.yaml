# GRA paper, tables I and II: no, offline and online allocation, and the other utilities.
# The paper repeats CoDE 51 times per subproblem; 5 keep this to a minute.
runs: 51
fes: 150000
snapshots: 100
algorithms:
  - {name: moead-gra, label: ONRA}
  - {name: moead-gra, label: NORA, allocation: none}
  - {name: moead-gra, label: OFRA, allocation: offline, code_repeats: 5}
  - {name: moead-gra, label: ONRA, sweep: {utility: [x, f, xf, ix, if, ixf]}}
instances: [t1, t2]
analysis: {metrics: [igd], correction: none}
