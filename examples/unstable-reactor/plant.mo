// A cooled tank with one exothermic reaction, per minute. Figures: Seborg et al., recalled and not checked against the book.
model Reactor
  input Real Tc(unit = "K", start = 295) "coolant";
  input Real q(unit = "l/min", start = 100) "feed, of 1 mol/l at 350 K";
  parameter Real k0 = 7.2e10 "frequency factor, 1/min";
  parameter Real UA = 5e4 "heat transfer, J/(min K)";
  constant Real volume = 100 "l";
  constant Real capacity = 239 "J/(l K)";
  Real CA(unit = "mol/l", start = 0.9) "reactant";
  Real T(unit = "K", start = 318);
  Real rate;
equation
  rate = k0*CA*exp(-8750/T);
  volume*der(CA) = q*(1 - CA) - volume*rate;
  volume*capacity*der(T) = q*capacity*(350 - T) + 50000*volume*rate - UA*(T - Tc);
end Reactor;
