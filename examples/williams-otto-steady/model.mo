// Marchetti 2009, section 2.2. Rates are per second.
model TwoReactions "The reactor without its intermediate: A + 2B -> P + E and A + B + P -> G"
  input Real FB(unit = "kg/s", start = 4, min = 0) "Feed of B";
  input Real TR(unit = "degC", start = 80) "Reactor temperature";
  input Real FA(unit = "kg/s", start = 1.8275, min = 0) "Feed of A";

  // The two-step method fits the parameters, and leaves the constants.
  parameter Real eta1(unit = "1/s") = 2.189e8 "Assumed";
  parameter Real eta2(unit = "1/s") = 4.310e13 "Assumed";
  constant Real nu1(unit = "K") = 8077.6;
  constant Real nu2(unit = "K") = 12438.5;
  constant Real W(unit = "kg") = 2105 "Hold-up";
  constant Real pP(unit = "$/kg") = 1143.38 "Price of P";
  constant Real pE(unit = "$/kg") = 25.92 "Price of E";
  constant Real pA(unit = "$/kg") = 76.23 "Price of A";
  constant Real pB(unit = "$/kg") = 114.34 "Price of B";

  output Real XA(unit = "kg/kg", start = 0.1, min = 0) "Reactant A";
  output Real XB(unit = "kg/kg", start = 0.4, min = 0) "Reactant B";
  output Real XE(unit = "kg/kg", start = 0.27, min = 0) "By-product E";
  output Real XG(unit = "kg/kg", start = 0.1, min = 0) "Waste G";
  output Real XP(unit = "kg/kg", start = 0.11, min = 0) "Product P";
  output Real J(unit = "$/s") = F*(pP*XP + pE*XE) - pA*FA - pB*FB "Profit";

  Real F(unit = "kg/s") = FA + FB "Outflow";
  Real T(unit = "K") = TR + 273.15 "Absolute temperature";
  Real r1(unit = "1/s") = eta1*exp(-nu1/T)*XA*XB^2;
  Real r2(unit = "1/s") = eta2*exp(-nu2/T)*XA*XB*XP;
equation
  der(XA) = (FA - F*XA)/W - r1 - r2;
  der(XB) = (FB - F*XB)/W - 2*r1 - r2;
  der(XE) = -F*XE/W + 2*r1;
  der(XG) = -F*XG/W + 3*r2;
  der(XP) = -F*XP/W + r1 - r2;
end TwoReactions;
