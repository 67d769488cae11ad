# The Williams-Otto reactor, optimized from one steady state to the next.
# Source: Marchetti 2009, sections 2.2 and 4.2.4. The plant's optimum is 190.98 $/s.
format: 1
time: {sample: 2 h, end: 88 h}
plant:
  fmu: builtin:williams-otto-steady
  start: steady
model:
  equations: model.mo
  time-unit: s
inputs:
  FB: {min: 3, max: 6, start: 3}
  TR: {min: 70, max: 100, start: 70}
measurements:
  XA: {noise: 0}
  XB: {noise: 0}
  XE: {noise: 0}
  XG: {noise: 0}
  XP: {noise: 0}
disturbances:
  FA: {value: 1.8275, measured: true}  # the thesis's feed step: steps: {40 h: 2.2}
objective:
  maximize: (FA + FB)*(1143.38*XP + 25.92*XE) - 76.23*FA - 114.34*FB
  unit: $/s
controller: {method: rto}
