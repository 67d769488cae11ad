# Six inputs and a constraint, on a time scale of hours.
time: {sample: 1 h, end: 300 h}
plant: {equations: plant.mo, time-unit: h, start: steady}
model: {equations: model.mo, time-unit: h}
inputs:
  f1: {min: 0.5, max: 3, start: 1}
  f2: {min: 0.5, max: 3, start: 1}
  f3: {min: 0.5, max: 3, start: 1}
  h1: {min: 0.5, max: 3, start: 2.5}
  h2: {min: 0.5, max: 3, start: 2.5}
  h3: {min: 0.5, max: 3, start: 2.5}
measurements: {p1: {}, p2: {}, p3: {}}
objective: {maximize: 10*(p1 + p2 + p3) - 2.5*(f1 + f2 + f3) - (h1 + h2 + h3)}
constraints: [p1 + p2 + p3 <= 3.2]
