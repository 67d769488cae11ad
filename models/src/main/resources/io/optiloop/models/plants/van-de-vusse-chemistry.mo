// Rates are per minute. Coupled to van-de-vusse-rig, it starts at rest.
model VanDeVusseChemistry "The reactions A -> B -> C and 2 A -> D in a stirred vessel"
  input Real q(unit = "l/min", start = 0.7, min = 0) "Feed";
  input Real T(unit = "degC", start = 35.121147) "Temperature of the vessel";

  parameter Real V(unit = "l") = 11.5 "Volume of the vessel";
  parameter Real CA0(unit = "mol/l") = 5 "A in the feed";
  parameter Real k1(unit = "1/min") = 9.95e10 "Pre-exponential factor of reaction 1";
  parameter Real k2(unit = "1/min") = 9.99e11 "Pre-exponential factor of reaction 2";
  parameter Real k3(unit = "l/(mol.min)") = 9.99e12 "Pre-exponential factor of reaction 3";
  parameter Real E1(unit = "kJ/mol") = 59.0 "Activation energy of reaction 1";
  parameter Real E2(unit = "kJ/mol") = 77.62 "Activation energy of reaction 2";
  parameter Real E3(unit = "kJ/mol") = 71.11 "Activation energy of reaction 3";
  parameter Real h1(unit = "kJ/mol") = 21.22 "Heat released by reaction 1";
  parameter Real h2(unit = "kJ/mol") = 2.68 "Heat released by reaction 2";
  parameter Real h3(unit = "kJ/mol") = 66.54 "Heat released by reaction 3";
  constant Real R(unit = "kJ/(mol.K)") = 8.314e-3 "Gas constant";

  output Real CA(unit = "mol/l", start = 0.028766383, min = 0) "Reactant A";
  output Real CB(unit = "mol/l", start = 2.194721, min = 0) "Product B";
  output Real CC(unit = "mol/l", start = 2.5341974, min = 0) "By-product C";
  output Real CD(unit = "mol/l", start = 0.12115762, min = 0) "By-product D";
  output Real P(unit = "kJ/min") "Heat of the reactions";

  Real TK(unit = "K") = T + 273.15 "Absolute temperature";
  Real r1(unit = "mol/(l.min)") = k1*exp(-E1/(R*TK))*CA "Rate of A -> B";
  Real r2(unit = "mol/(l.min)") = k2*exp(-E2/(R*TK))*CB "Rate of B -> C";
  Real r3(unit = "mol/(l.min)") = k3*exp(-E3/(R*TK))*CA^2 "Rate of 2 A -> D";
equation
  der(CA) = q/V*(CA0 - CA) - r1 - 2*r3;
  der(CB) = -q/V*CB + r1 - r2;
  der(CC) = -q/V*CC + r2;
  der(CD) = -q/V*CD + r3;
  P = V*(h1*r1 + h2*r2 + h3*r3);
end VanDeVusseChemistry;
