# The propane-propylene splitter, paid for pure propane.
# Source: Oliveira-Silva's thesis, chapter 6, scenario 2. The plant's optimum is 12964.4 EUR/h.
format: 1
time: {sample: 4.5 min, end: 81 h}
plant:
  fmu: builtin:splitter
model:
  step-response: ../splitter-1/step-response.csv
  time-unit: h
inputs:
  D: {min: 12.5, max: 15.5, start: 14.5, max-move: 0.7}
  W: {min: 24, max: 29.4, start: 28.5, max-move: 0.5}
measurements:
  xD: {noise: 0}
  xB: {noise: 0}
disturbances:
  F: {value: 18.78, measured: true}
  z_2: {value: 0.7904, measured: true}
  Tw: {value: 295.15, measured: true}
  Ps: {value: 4.5, measured: true}
tables:
  pB:
    x: [0, 19.5, 20, 20.8, 21.6, 22.5, 27.5, 100]
    y: [1061, 1061, 1061, 987.3, 918.5, 0, 0, 0]
objective:
  maximize: 634*D + pB(xB)*(F - D) - 34*W
  unit: EUR/h
constraints: [xD >= 97.5, xB <= 20]
adaptation: {method: gp}
controller: {method: empc, moves: 10, horizon: 250, move-weight: {D: 400, W: 25}, start: 20 min}
regulator:
  method: dmc
  coefficients: 240
  move-times: [0, 1, 2, 4, 7, 11, 16, 24, 36, 52]
  horizon: 300
  target-weight: {D: 10, W: 1}
  cost: {D: -427, W: 1}
  concern: {xD: 0.1, xB: 2}
  suppression: {D: 20, W: 5}
