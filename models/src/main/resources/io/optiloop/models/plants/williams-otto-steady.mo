// Marchetti 2009, section 2.2. Rates are per second.
model WilliamsOttoSteady "Stirred reactor with A + B -> C, B + C -> P + E and C + P -> G, in mass fractions"
  input Real FB(unit = "kg/s", start = 4, min = 0) "Feed of B";
  input Real TR(unit = "degC", start = 80) "Reactor temperature";
  input Real FA(unit = "kg/s", start = 1.8275, min = 0) "Feed of A";

  parameter Real W(unit = "kg") = 2105 "Hold-up";
  parameter Real A1(unit = "1/s") = 1.6599e6 "Pre-exponential factor of reaction 1";
  parameter Real A2(unit = "1/s") = 7.2117e8 "Pre-exponential factor of reaction 2";
  parameter Real A3(unit = "1/s") = 2.6745e12 "Pre-exponential factor of reaction 3";
  parameter Real B1(unit = "K") = 6666.7 "Activation temperature of reaction 1";
  parameter Real B2(unit = "K") = 8333.3 "Activation temperature of reaction 2";
  parameter Real B3(unit = "K") = 11111 "Activation temperature of reaction 3";
  parameter Real pP(unit = "$/kg") = 1143.38 "Price of P";
  parameter Real pE(unit = "$/kg") = 25.92 "Price of E";
  parameter Real pA(unit = "$/kg") = 76.23 "Price of A";
  parameter Real pB(unit = "$/kg") = 114.34 "Price of B";

  output Real XA(unit = "kg/kg", start = 0.1, min = 0) "Reactant A";
  output Real XB(unit = "kg/kg", start = 0.4, min = 0) "Reactant B";
  output Real XC(unit = "kg/kg", start = 0.02, min = 0) "Intermediate C";
  output Real XE(unit = "kg/kg", start = 0.27, min = 0) "By-product E";
  output Real XG(unit = "kg/kg", start = 0.1, min = 0) "Waste G";
  output Real XP(unit = "kg/kg", start = 0.11, min = 0) "Product P";
  output Real J(unit = "$/s") = F*(pP*XP + pE*XE) - pA*FA - pB*FB "Profit";

  Real F(unit = "kg/s") = FA + FB "Outflow";
  Real T(unit = "K") = TR + 273.15 "Absolute temperature";
  Real r1(unit = "1/s") = A1*exp(-B1/T)*XA*XB "Rate of A + B -> C";
  Real r2(unit = "1/s") = A2*exp(-B2/T)*XB*XC "Rate of B + C -> P + E";
  Real r3(unit = "1/s") = A3*exp(-B3/T)*XC*XP "Rate of C + P -> G";
equation
  der(XA) = (FA - F*XA)/W - r1;
  der(XB) = (FB - F*XB)/W - r1 - r2;
  der(XC) = -F*XC/W + 2*r1 - 2*r2 - r3;
  der(XE) = -F*XE/W + 2*r2;
  der(XG) = -F*XG/W + 1.5*r3;
  der(XP) = -F*XP/W + r2 - 0.5*r3;
end WilliamsOttoSteady;
