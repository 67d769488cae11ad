// Marchetti 2009, section 3.2.8. Rates are per hour.
model IsothermalCstr "Stirred reactor with A + B -> C and 2B -> D"
  input Real FA(unit = "l/h", start = 5, min = 0) "Feed of A";
  input Real FB(unit = "l/h", start = 10, min = 0) "Feed of B";

  parameter Real k1(unit = "l/(mol.h)") = 0.75 "The thesis takes 0.3 to 1.5";
  parameter Real k2(unit = "l/(mol.h)") = 0.014;
  parameter Real cAin(unit = "mol/l") = 2 "A in its feed";
  parameter Real cBin(unit = "mol/l") = 1.5 "B in its feed";
  parameter Real dH1(unit = "J/mol") = -7e4 "Enthalpy of reaction 1";
  parameter Real dH2(unit = "J/mol") = -1e5 "Enthalpy of reaction 2";
  parameter Real V(unit = "l") = 500 "Volume";

  output Real cA(unit = "mol/l", start = 0.1, min = 0);
  output Real cB(unit = "mol/l", start = 0.3, min = 0);
  output Real cC(unit = "mol/l", start = 0.6, min = 0) "Product";
  output Real qr(unit = "J/h") = -(dH1*r1 + dH2*r2)*V "Heat of reaction";

  Real F(unit = "l/h") = FA + FB "Outflow";
  Real r1(unit = "mol/(l.h)") = k1*cA*cB;
  Real r2(unit = "mol/(l.h)") = k2*cB^2;
equation
  der(cA) = (FA*cAin - F*cA)/V - r1;
  der(cB) = (FB*cBin - F*cB)/V - r1 - 2*r2;
  der(cC) = -F*cC/V + r1;
end IsothermalCstr;
