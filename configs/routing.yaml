# Solve a routing question rather than study an algorithm. Then: moea solutions results/routing --pick knee
runs: 1
seconds: 10     # or `fes: 10000000`, which repeats exactly
algorithm: moead-ls
instance: c-100/o-2
# Your own problem has one file per objective:
# instance: {name: kroAB100, tsplib: [kroA100.tsp, kroB100.tsp]}
# instance: {name: deliveries, matrices: [minutes.csv, tolls.csv]}
# A release plan is solved the same way:
# instance: {name: backlog, requirements: backlog.csv}
