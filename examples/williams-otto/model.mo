// The controller's model of the Williams-Otto reactor (Oliveira-Silva et al. 2021). It knows two
// reactions where the plant has three, and nothing of the intermediate C. Time is in minutes.
model WilliamsOttoModel
  input Real FB(unit = "l/min") "Feed of B";
  input Real T(unit = "degC") "Reactor temperature";
  input Real FA(unit = "l/min", start = 112.35) "Feed of A";
  parameter Real V(unit = "l") = 2105 "Volume";
  parameter Real feed(unit = "mol/l") = 10 "Concentration of each feed";
  output Real XA(unit = "mol/l", start = 0.8264, min = 0, nominal = 1);
  Real XB(unit = "mol/l", start = 4.8075, min = 0, nominal = 1);
  output Real XE(unit = "mol/l", start = 1.2618, min = 0, nominal = 1);
  output Real XG(unit = "mol/l", start = 0.2059, min = 0, nominal = 1);
  output Real XP(unit = "mol/l", start = 1.0558, min = 0, nominal = 1);
  Real F(unit = "l/min") "Outflow";
  Real r1 "A + 2B -> P + E";
  Real r2 "A + B + P -> G";
equation
  F = FA + FB;
  r1 = 1.3134e8*exp(-8077.6/(T + 273.15))*XA*XB^2;
  r2 = 2.586e13*exp(-12438.5/(T + 273.15))*XA*XB*XP;
  der(XA) = (feed*FA - F*XA)/V - r1 - r2;
  der(XB) = (feed*FB - F*XB)/V - 2*r1 - r2;
  der(XE) = -F*XE/V + r1;
  der(XG) = -F*XG/V + r2;
  der(XP) = -F*XP/V + r1 - r2;
end WilliamsOttoModel;
