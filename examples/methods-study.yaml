# Which adaptation method earns most on the Williams-Otto reactor, under noise and from any start?
format: 1
experiment: williams-otto
set:
  measurements.XP.noise: 0.005
  measurements.XE.noise: 0.005
vary:
  adaptation.method: [none, dme, tma, gp]
draw:
  inputs.FB.start: {distribution: uniform, min: 200, max: 350}
  disturbances.FA.value: {distribution: normal, mean: 112.35, sd: 3}
seeds: 20
