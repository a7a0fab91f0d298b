# A check on the DPAW paper: some of its cells resemble runs with N = 100, or plain NSGA-II in place of NSGA-II-SDR.
runs: 30
fes: 100000
algorithms:
  - {name: moead-dpaw, label: MOEA/D-DPAW, population: 100}
  - {name: nsga2, label: NSGA-II, population: 100}
instances: [{name: zdt6, fes: 60000}, dtlz1, dtlz2, dtlz4, dtlz5, dtlz6]
analysis: {metrics: [igd], correction: none}
