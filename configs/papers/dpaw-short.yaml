# A check on the DPAW paper: some of its cells for MOEA/D-URAW resemble runs with N = 100 and 10,000 evaluations.
runs: 30
fes: 10000
algorithm: {name: MOEA/D-URAW, population: 100}
instances: [zdt1, zdt4, zdt6, dtlz3]
analysis: {metrics: [igd], correction: none}
