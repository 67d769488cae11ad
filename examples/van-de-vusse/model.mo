// The controller's model of the hybrid Van de Vusse reactor (Oliveira-Silva's thesis, chapter 5).
// It lacks the side reaction 2A -> D, and its other constants are wrong. Time is in minutes.
model VanDeVusseModel
  input Real q(unit = "l/min") "Feed";
  input Real Fc(unit = "l/min") "Coolant";
  parameter Real V(unit = "l") = 11.5;
  parameter Real Vc(unit = "l") = 1;
  parameter Real heatCapacity(unit = "kJ/(l.K)") = 4.18;
  parameter Real CAin(unit = "mol/l") = 5;
  parameter Real Tin(unit = "degC") = 23 "Assumed";
  parameter Real Tcin(unit = "degC") = 22 "Assumed";
  constant Real R(unit = "kJ/(mol.K)") = 8.314e-3;
  Real CA(unit = "mol/l", start = 0.0288, min = 0);
  output Real CB(unit = "mol/l", start = 2.1947, min = 0);
  output Real T(unit = "degC", start = 35.121);
  output Real Tc(unit = "degC", start = 23.896);
  Real r1 "A -> B";
  Real r2 "B -> C";
  Real P(unit = "kJ/min") "Heat of reaction";
  Real Q(unit = "kJ/min") "Heat to the coolant";
equation
  r1 = 6.40e9*exp(-52.1/(R*(T + 273.15)))*CA;
  r2 = 4.84e10*exp(-70.0/(R*(T + 273.15)))*CB;
  P = V*(48.75*r1 + 34.50*r2);
  Q = 1.8*Fc^0.8*(T - Tc);
  der(CA) = q*(CAin - CA)/V - r1;
  der(CB) = -q*CB/V + r1 - r2;
  der(T) = q*(Tin - T)/V + (P - Q)/(heatCapacity*V);
  der(Tc) = Fc*(Tcin - Tc)/Vc + Q/(heatCapacity*Vc);
end VanDeVusseModel;
