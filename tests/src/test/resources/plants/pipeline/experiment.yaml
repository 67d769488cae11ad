# An inverse response and a dead time, of which the model knows neither.
time: {sample: 1 min, end: 5 h}
plant: {equations: plant.mo, time-unit: min, start: steady}
model: {equations: model.mo, time-unit: min}
inputs:
  F: {min: 0.04, max: 0.4, start: 0.1}
  T: {min: 350, max: 405, start: 395}
measurements: {B: {}}
objective: {maximize: B*(10 + 250*F) - 100*F - 0.3*(T - 340)}
