// Rates are per minute.
model WilliamsOtto "Stirred reactor with A + B -> C, B + C -> P + E and C + P -> G"
  input Real FB(unit = "l/min", start = 350, min = 0) "Feed of B";
  input Real T(unit = "degC", start = 82) "Reactor temperature";
  input Real FA(unit = "l/min", start = 112.35, min = 0) "Feed of A";

  parameter Real V(unit = "l") = 2105 "Volume";
  parameter Real XA0(unit = "mol/l") = 10 "A in its feed";
  parameter Real XB0(unit = "mol/l") = 10 "B in its feed";
  parameter Real k1(unit = "l/(mol.min)") = 9.9594e6 "Pre-exponential factor of reaction 1";
  parameter Real k2(unit = "l/(mol.min)") = 8.66124e9 "Pre-exponential factor of reaction 2";
  parameter Real k3(unit = "l/(mol.min)") = 1.6047e13 "Pre-exponential factor of reaction 3";
  parameter Real E1(unit = "K") = 6666.7 "Activation temperature of reaction 1";
  parameter Real E2(unit = "K") = 8333.3 "Activation temperature of reaction 2";
  parameter Real E3(unit = "K") = 11111 "Activation temperature of reaction 3";

  output Real XA(unit = "mol/l", start = 0.8264, min = 0) "Reactant A";
  output Real XB(unit = "mol/l", start = 4.8075, min = 0) "Reactant B";
  output Real XC(unit = "mol/l", start = 0.0843, min = 0) "Intermediate C";
  output Real XE(unit = "mol/l", start = 1.2618, min = 0) "By-product E";
  output Real XG(unit = "mol/l", start = 0.2059, min = 0) "Waste G";
  output Real XP(unit = "mol/l", start = 1.0558, min = 0) "Product P";

  Real F(unit = "l/min") = FA + FB "Outflow";
  Real TK(unit = "K") = T + 273.15 "Absolute temperature";
  Real r1(unit = "mol/(l.min)") = k1*exp(-E1/TK)*XA*XB "Rate of A + B -> C";
  Real r2(unit = "mol/(l.min)") = k2*exp(-E2/TK)*XB*XC "Rate of B + C -> P + E";
  Real r3(unit = "mol/(l.min)") = k3*exp(-E3/TK)*XC*XP "Rate of C + P -> G";
equation
  der(XA) = XA0*FA/V - F/V*XA - r1;
  der(XB) = XB0*FB/V - F/V*XB - r1 - r2;
  der(XC) = -F/V*XC + r1 - r2 - r3;
  der(XE) = -F/V*XE + r2;
  der(XG) = -F/V*XG + r3;
  der(XP) = -F/V*XP + r2 - r3;
end WilliamsOtto;
