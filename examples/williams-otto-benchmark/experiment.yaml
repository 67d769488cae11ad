# The noisy, constrained Williams-Otto benchmark of steady-state optimization: 25 evaluations.
# Source: the repository omega-icl/ma-gp. The plant's optimum is 75.82 $/s.
format: 1
time: {sample: 2 h, end: 48 h}
plant:
  fmu: builtin:williams-otto-steady
  start: steady
  set: {W: 2105.2, pP: 1043.38, pE: 20.92, pA: 79.23, pB: 118.34}
model:
  equations: model.mo
  time-unit: s
inputs:
  FB: {min: 4, max: 7, start: 6.9}
  TR: {min: 70, max: 100, start: 83}
measurements:
  J: {noise: 0.5}
  XA: {noise: 0.0005}
  XG: {noise: 0.0005}
disturbances:
  FA: {value: 1.8275, measured: true}
objective:
  maximize: J
  unit: $/s
constraints: [XA <= 0.12, XG <= 0.08]
adaptation: {method: gp}
controller:
  method: rto
  first:
    - {FB: 5.7, TR: 74}
    - {FB: 6.35, TR: 74.9}
    - {FB: 6.6, TR: 75}
    - {FB: 6.75, TR: 79}
