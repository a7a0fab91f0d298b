# GRA paper, tables III to VI. See its checkpoints with `moea table DIR --at 20%,40%,60%,80%,100%`.
runs: 51
fes: 300000
snapshots: 5
algorithms:
  - {name: moead-gra, label: GRA}
  - {name: moead-de, label: DE}
  - {name: moead-dra, label: DRA}
instances:
  - {name: lz09-f1, front_size: 100000, fes: 150000}
  - {name: lz09-f2, front_size: 100000, fes: 150000}
  - {name: lz09-f3, front_size: 100000, fes: 150000}
  - {name: lz09-f4, front_size: 100000, fes: 150000}
  - {name: lz09-f5, front_size: 100000, fes: 150000}
  - {name: lz09-f6, front_size: 100000}
  - {name: lz09-f7, front_size: 100000, fes: 150000}
  - {name: lz09-f8, front_size: 100000, fes: 150000}
  - {name: lz09-f9, front_size: 100000, fes: 150000}
  - {name: uf1, front_size: 100000}
  - {name: uf2, front_size: 100000}
  - {name: uf3, front_size: 100000}
  - {name: uf4, front_size: 100000}
  - {name: uf5, front_size: 100000}
  - {name: uf6, front_size: 100000}
  - {name: uf7, front_size: 100000}
  - {name: uf8, front_size: 100000}
  - {name: uf9, front_size: 100000}
  - {name: uf10, front_size: 100000}
analysis: {metrics: [igd, hvdiff], hv: gra, correction: none}
