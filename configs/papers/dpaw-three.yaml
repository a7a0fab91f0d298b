# DPAW paper, tables 3 and 4: three objectives, N = 200 (190 on MOEA/D-DAE's lattice).
runs: 30
fes: 100000
algorithms: [MOEA/D-DPAW, AGE-MOEA, MOEA/D-URAW, NSGA-II-SDR, CMOPSO, MOEA/D-DAE]
instances: [dtlz1, dtlz2, dtlz3, dtlz4, dtlz5, dtlz6, dtlz7, uf8, uf9, uf10]
analysis: {metrics: [igd, hv], hv: dpaw, correction: none}
