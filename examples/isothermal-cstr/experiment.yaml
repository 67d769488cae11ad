# An isothermal reactor whose limits on heat and flow decide the optimum: constraint adaptation.
# Source: Marchetti 2009, section 3.2.8. The bounds and the start are assumed. The plant's optimum is 11.1614 mol/h.
format: 1
time: {sample: 20 d, end: 780 d}
plant:
  fmu: builtin:isothermal-cstr
  start: steady
  set: {k1: 0.75}  # the thesis also takes 0.3 and 1.5, at which other limits are active
model:
  equations: model.mo
  time-unit: h
inputs:
  FA: {min: 1, max: 30, start: 5}
  FB: {min: 1, max: 30, start: 10}
measurements:
  cC: {noise: 0}
  qr: {noise: 0}  # the thesis's noisy runs: 1800
constants: {qmax: 1e6, Fmax: 22}
objective:
  maximize: ((FA + FB)*cC)^2/(2*FA)
  unit: mol/h
constraints: [qr <= qmax, FA + FB <= Fmax]
adaptation: {method: constraint, modify: cost}
controller: {method: rto}
