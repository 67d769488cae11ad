# Four inputs, on a time scale of seconds.
time: {sample: 3 s, end: 10 min}
plant: {equations: plant.mo, start: steady}
model: {equations: model.mo}
inputs:
  T1: {min: 315, max: 370, start: 320}
  T2: {min: 315, max: 370, start: 365}
  b1: {min: 0.3, max: 1.8, start: 0.5}
  b2: {min: 0, max: 0.8, start: 0.6}
measurements: {A2: {}, B2: {}, P2: {}}
objective: {maximize: 100*P2 - 14*(b1 + b2) - 0.0012*((T1 - 300)^2 + (T2 - 300)^2)}
