// An alkaline stack of 21 cells that fills a hydrogen store, per hour.
// Figures: Ulleberg 2003, recalled and not checked against the paper. The store and its demand are ours.
model Electrolyser
  input Real I(unit = "A", start = 400) "current";
  input Real Q(start = 2) "cooling water";
  constant Real cells = 21;
  constant Real area = 0.25 "m2";
  constant Real demand = 0.3 "kg/h";
  Real T(unit = "degC", start = 60);
  Real m(unit = "kg", start = 2) "hydrogen in store";
  Real P(unit = "kW") "stack and pump";
  Real density, ohmic, activation, voltage, faraday, heat;
equation
  density = I/area;
  ohmic = density*(8.05e-5 - 2.5e-7*T);
  activation = 0.185*log10(1 + density*max(247.3/T^2 + 8.424/T - 0.1002, 1e-3));
  voltage = 1.229 + ohmic + activation;
  faraday = 0.96/(1 + 25000/density^2);
  heat = cells*I*(voltage - 1.482*faraday)/1000;
  P = cells*I*voltage/1000 + Q/4;
  der(T) = 1.44*(heat - (T - 20)/167 - Q*(T - 15)/60);
  der(m) = 3.761e-5*cells*I*faraday - demand;
end Electrolyser;
