# The fuel cell with an MPC that holds the limits between the optimizer's turns.
# Source: Marchetti 2009, section 3.3.3. See fuel-cell for what is assumed.
format: 1
time: {sample: 2 s, end: 100 min}
plant:
  fmu: builtin:fuel-cell
  start: steady
model:
  equations: ../fuel-cell/model.mo
  time-unit: s
inputs:
  nf: {min: 5e-4, max: 25e-4, start: 19e-4}
  na: {min: 3e-3, max: 20e-3, start: 14e-3}
  I: {min: 10, max: 30, start: 26}
measurements:
  T: {noise: 0}
  U: {noise: 0}
  Pel: {noise: 0}
constants:
  demand: {value: 0.4, steps: {40 min: 0.2, 70 min: 0.4}}
  cb: 1.6e4  # the blower; fitted
  LHV: 241830  # assumed
objective:
  maximize: (250*Pel - cb*na^2)/(0.97*nf*LHV)  # the efficiency of 250 cm2 of cells
constraints:
  - U >= 0.7
  - 5*I/(2*96485.33*0.97*nf) <= 0.7  # fuel utilization
  - 3 <= 2*0.21*na/(0.97*nf) <= 7  # excess air
  - 730 <= T <= 800
  - Pel == demand
adaptation: {method: constraint, gain: 1}
controller: {method: rto, settle: 10 min}
regulator: {method: dmc}
