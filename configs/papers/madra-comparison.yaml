# MaDRA paper, tables 3 to 6: five rivals, and the method under two other decompositions.
# MOEA/D, MaOEA-R&D and the method itself have no constraint handling there.
# WFG1 and the fronts of WFG1 and WFG2 are as in the early PlatEMO that the paper used.
runs: 30
snapshots: 5
algorithms:
  - {name: maoead-dra, label: MaOEA/D-DRA, constraints: ignore}
  - NSGA-III
  - {name: MOEA/D, constraints: ignore}
  - RVEA
  - MOEA/DD
  - {name: MaOEA-R&D, constraints: ignore}
  - {name: maoead-dra, label: WS-MaOEA/D-DRA, scalarizing: weighted-sum, constraints: ignore}
  - {name: maoead-dra, label: PBI-MaOEA/D-DRA, scalarizing: pbi, constraints: ignore}
instances:
  - {name: dtlz5, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
  - {name: dtlz6, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
  - {name: dtlz7, objectives: [5, 8, 10], fes: [21000, 31200, 46000]}
  - {name: idtlz1, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
  - {name: idtlz2, objectives: [5, 8, 10], fes: [21000, 31200, 46000]}
  - {name: c1-dtlz1, objectives: [5, 8, 10], fes: [52500, 78000, 115000], variables: [14, 17, 19]}
  - {name: wfg1, objectives: [5, 8, 10], fes: [52500, 78000, 115000], front_sampler: early, decimals: 6}
  - {name: wfg2, objectives: [5, 8, 10], fes: [52500, 78000, 115000], front_sampler: early}
  - {name: wfg3, objectives: [5, 8, 10], fes: [21000, 31200, 46000]}
  - {name: maf2, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
  - {name: maf4, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
  - {name: maf13, objectives: [5, 8, 10], fes: [52500, 78000, 115000]}
analysis: {metrics: [igd, hv], hv: madra, correction: none}
