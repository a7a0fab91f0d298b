# EAG paper, figure 13: objectives with 1001, 101 and 11 values. It gives no size or budget.
runs: 30
fes: 600000
algorithms: [{name: eag-moead, update: steady}, {name: ea-moead, update: steady}]
instances: [c-200/o-3/unbalanced]
analysis: {hv: eag, test: ttest, correction: none}
