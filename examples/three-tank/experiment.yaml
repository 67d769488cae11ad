# Three tanks kept at their levels with the least pumping: modifier adaptation.
# Source: Marchetti 2009, section 4.1.8, a real rig. The plant's valve constants are assumed; its optimum is 46.190 V2.
format: 1
time: {sample: 30 min, end: 24 h}
plant:
  fmu: builtin:three-tank
  start: steady
model:
  equations: model.mo
  time-unit: s
inputs:
  u1: {min: 0, max: 8, start: 6}
  u2: {min: 0, max: 8, start: 6.2}
measurements:
  h1: {noise: 0}
  h2: {noise: 0}
  h3: {noise: 0}
disturbances:
  a32: {value: 0.026, measured: false}  # to close the valve partly: steps: {12 h: 0.0195}
objective:
  minimize: u1^2 + u2^2
  unit: V2
constraints: [5 <= h1 <= 30, 5 <= h2 <= 30, 5 <= h3 <= 30]
# The thesis probes by -0.5 V, which is step: -0.0625, with gain: 0.5.
adaptation: {method: ma}
controller: {method: rto}
