format: 1
name: sweep
experiment:
  time: {sample: 5 s, end: 30 s}
  plant: {equations: sources/tank.mo}
  model:
    equations: sources/tank.mo
    set: {gain: 1}
  inputs:
    u: {min: 0, max: 2, start: 0.5}
  measurements:
    y: {noise: 0.001}
  objective: {maximize: y - u^2}
  constraints: [y <= 3]
vary:
  adaptation.method: [dme, gp]
seeds: 2
rank: total-objective
folders: false
