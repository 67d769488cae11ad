# The hydroformylation of 1-dodecene, with four inputs and only the cost measured: MAWQA.
# A calibrated stand-in for Gao et al. 2016; model.mo marks what is fitted. The plant's optimum is 761.358 EUR/kmol.
format: 1
time: {sample: 2 d, end: 118 d}
plant:
  fmu: builtin:hydroformylation
  start: steady
model:
  equations: model.mo
  time-unit: min
inputs:
  Tc: {min: 85, max: 105, start: 95}
  D: {min: 0.25, max: 2, start: 1.1}
  p: {min: 1, max: 3, start: 2}
  y: {min: 0.05, max: 0.95, start: 0.5}  # the paper's 0 to 0.99, less the ends where nothing is made
measurements:
  cost: {noise: 0}  # the paper's noisy runs: 0.3
objective:
  minimize: cost
  unit: EUR/kmol
# The paper's settings. Its finite-difference rival, method ma, takes the same step.
adaptation: {method: mawqa, distance: 0.1, search: 3, step: 0.1}
controller: {method: rto}
