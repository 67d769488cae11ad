# Comfort against energy in libcosim's RoomHeating_OM_RH.fmu, which is not shipped: set plant.fmu.
time: {sample: 10 min, end: 30 h}
plant: {fmu: RoomHeating_OM_RH.fmu}
model: {equations: model.mo}
inputs:
  fanspeed: {min: 0.1, max: 1, start: 0.3}
  valveopen: {min: 0.1, max: 1, start: 0.3}
measurements: {RAT: {}}
disturbances:
  OAT: {value: 5, measured: true}
objective: {minimize: (RAT - 21)^2/4 + 10*fanspeed^2 + 4*valveopen}
