# A check on the GRA paper's tables III and IV, under settings that its figures suggest but its text does not give.
# UF1's published IGD is below what 300 points can reach, and it names no number of variables for F7 and F8.
runs: 15
fes: 300000
snapshots: 5
algorithms:
  - {name: moead-gra, label: GRA}
  - {name: moead-de, label: DE}
  - {name: moead-dra, label: DRA}
instances:
  - {name: lz09-f7, variables: 30, fes: 150000}
  - {name: lz09-f8, variables: 30, fes: 150000}
  - {name: uf1, population: 600}
  - {name: uf2, population: 600}
  - {name: uf3, population: 600}
  - {name: uf7, population: 600}
  - {name: uf9, population: 1000}
analysis: {metrics: [igd, hvdiff], hv: gra, correction: none}
