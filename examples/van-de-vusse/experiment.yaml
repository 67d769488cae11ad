# A hybrid Van de Vusse reactor, made of two coupled FMUs.
# Source: Oliveira-Silva's thesis, chapter 5. The plant's optimum is 32.197 EUR/min; the model's gives 20.859.
format: 1
time: {sample: 30 s, end: 120 min}
plant:
  parts:
    rig: {fmu: builtin:van-de-vusse-rig}
    chemistry: {fmu: builtin:van-de-vusse-chemistry}
  connections:
    - rig.T -> chemistry.T
    - chemistry.P -> rig.P
  step: 1 s
  start: steady
model:
  equations: model.mo
  time-unit: min
inputs:
  q: {min: 0.3, max: 1.2, start: 0.7}
  Fc: {min: 6, max: 15, start: 5.7}   # the rig was started below the bound
measurements:
  CB: {noise: 0}
  T: {noise: 0}
  Tc: {noise: 0}
constants: {pB: 18, pA: 0.2, pC: 3}
objective:
  maximize: q*(pB*CB - pA*5) - pC*Fc
  unit: EUR/min
controller: {method: empc, moves: 3, horizon: 60, start: 3 min}
