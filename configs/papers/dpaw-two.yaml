# DPAW paper, tables 1 and 2: two objectives, N = 150.
runs: 30
fes: 60000
algorithms: [MOEA/D-DPAW, AGE-MOEA, MOEA/D-URAW, NSGA-II-SDR, CMOPSO, MOEA/D-DAE]
instances: [zdt1, zdt2, zdt3, zdt4, zdt6, uf1, uf2, uf3, uf4, uf5, uf6, uf7]
analysis: {metrics: [igd, hv], hv: dpaw, correction: none}
