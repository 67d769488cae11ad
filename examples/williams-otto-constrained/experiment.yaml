# The Williams-Otto reactor with two limits, both active at the optimum.
# Source: Oliveira-Silva et al. 2021. The plant's optimum is 11531.42 EUR/min; the model's is infeasible.
format: 1
time: {sample: 2 min, end: 300 min}
plant:
  fmu: builtin:williams-otto
model:
  equations: ../williams-otto/model.mo
  time-unit: min
inputs:
  FB: {min: 180, max: 360, start: 350}
  T: {min: 75, max: 100, start: 82}
measurements:
  XA: {noise: 0}
  XE: {noise: 0}
  XG: {noise: 0}
  XP: {noise: 0}
disturbances:
  FA: {value: 112.35, measured: true}
constants: {pA: 7.623, pB: 11.434, pP: 114.338, pE: 5.184}
objective:
  maximize: (FA + FB)*(pP*XP + pE*XE) - 10*(pA*FA + pB*FB)
  unit: EUR/min
constraints: [XA <= 0.8, XG <= 0.35]
# The paper's controller. The estimators keep their defaults.
controller: {method: empc, moves: 3, horizon: 30, move-weight: {FB: 0.05, T: 0.44}, start: 8 min}
