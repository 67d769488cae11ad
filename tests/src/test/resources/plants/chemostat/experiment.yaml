# One input, on a time scale of days.
time: {sample: 12 h, end: 120 d}
plant: {equations: plant.mo, time-unit: d, start: steady}
model: {equations: model.mo, time-unit: d}
inputs:
  D: {min: 0.15, max: 0.72, start: 0.25}
measurements: {X: {}, S: {}}
objective: {maximize: 10*D*X - 12*D}
