# The splitter under a week of disturbances, paid by the propylene in its distillate.
# Source: Oliveira-Silva's thesis, chapter 6, scenario 4. The disturbances are synthetic.
format: 1
time: {sample: 4.5 min, end: 171 h}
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
  F:
    measured: true
    formula: >-
      18.78*(1 + 0.012*sin(2*pi*time/41) + 0.004*sin(2*pi*time/9.5)
      + 0.02*min(1, max(0, (time - 10)/10)) - 0.05*min(1, max(0, (time - 70)/4))
      + 0.05*min(1, max(0, (time - 105)/10)))
  z_2: {measured: true, formula: 0.7904 + 0.005*sin(2*pi*time/57) + 0.002*sin(2*pi*time/13)}
  Tw: {measured: true, formula: 295.15 + 3*sin(2*pi*time/24)}
  Ps: {measured: true, formula: 4.5 + 0.25*sin(2*pi*time/31) + 0.1*sin(2*pi*time/7)}
tables:
  pD:
    x: [0, 90, 95, 95.9, 96.7, 97.5, 98, 100]
    y: [0, 0, 0, 918.5, 987.3, 1061, 1061, 1061]
objective:
  maximize: pD(xD)*(xD/100)*D + 634*(F - D) - 34*W
  unit: EUR/h
constraints: [xD >= 97.5]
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
