format: 1
time: {sample: 5 s, end: 30 s, deadline: 605 s}
seed: 0
plant: {equations: sources/tank.mo, start: given, time-unit: 1 s}
model:
  equations: sources/tank.mo
  start: given
  set: {gain: 1}
  time-unit: 1 s
inputs:
  u: {min: 0, max: 2, start: 0.5}
measurements:
  y: {noise: 0.001, every: 5 s, delay: 0 s}
objective: {maximize: y - u^2, per: 1 s}
constraints: [y <= 3]
estimator:
  method: mhe
  horizon: 3
  prior: fixed
  output-weight: {y: 281000}
  prior-weight: {y: 40000}
  drift-weight: {y: 400}
  max-drift: {y: 100}
adaptation: {method: gp, probe: 0.11, tolerance: 2.0e-4, back-off: 2, modify: outputs}
controller:
  method: empc
  moves: 3
  horizon: 15
  move-weight: {u: 0.08}
  path: false
  start: 0 s
