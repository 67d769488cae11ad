// Marchetti 2009, section 3.3.3 and appendix A. Rates are per second.
model FuelCell "A stack of five solid oxide cells in a furnace"
  input Real nf(unit = "mol/s", start = 19e-4, min = 0) "Fuel: hydrogen with 3% water";
  input Real na(unit = "mol/s", start = 14e-3, min = 0) "Air";
  input Real I(unit = "A", start = 26, min = 0) "Current";

  parameter Real Eact(unit = "J/mol") = 153260.5;
  parameter Real k0(unit = "1/(Ohm.m2)") = 4.103e11;
  parameter Real Ediss(unit = "J/mol") = 148927.5;
  parameter Real R0(unit = "Ohm.m2") = 9.2252e-14;
  parameter Real Eel(unit = "J/mol") = 76220;
  parameter Real sig0(unit = "1/(Ohm.m)") = 1.63e4;
  parameter Real Aact(unit = "m2") = 50e-4 "Active area of a cell";
  parameter Real Ast(unit = "m2") = 4.69e-2 "Surface of the stack";
  parameter Real N = 5 "Cells";
  parameter Real FUadj = 0.15;
  parameter Real Frad = 0.667 "Radiation factor";
  parameter Real Tin(unit = "K") = 1023.15 "Inlet";
  parameter Real Tfur(unit = "K") = 1053.15 "Furnace";
  parameter Real m(unit = "kg") = 2.647;
  parameter Real cp(unit = "J/(kg.K)") = 233;
  parameter Real hel(unit = "m") = 20.2e-6 "Electrolyte thickness; fitted";
  parameter Real g0(unit = "J/mol") = 247830 "Fitted";
  parameter Real g1(unit = "J/(mol.K)") = 55.57 "Assumed";
  parameter Real Hr(unit = "J/mol") = 248000 "Heat of reaction; assumed";
  constant Real R = 8.314462, Fa = 96485.33, sSB = 5.670374e-8;

  output Real T(unit = "degC", start = 785) "Stack temperature";
  output Real U(unit = "V") = UN - Vact - Vion - Vdiss - Vdiff "Cell voltage";
  output Real Pel(unit = "W/cm2") = 1e-4*U*i "Power density";
  output Real FU = r/nH "Fuel utilization";
  output Real lam = 2*nO/nH "Excess air ratio";

  Real TK(unit = "K") = T + 273.15;
  Real nH(unit = "mol/s") = 0.97*nf, nW(unit = "mol/s") = 0.03*nf, nO(unit = "mol/s") = 0.21*na;
  Real i(unit = "A/m2") = I/Aact;
  Real r(unit = "mol/s") = N*I/(2*Fa) "Hydrogen burnt";
  // The source's voltage does not exist once a gas runs out. These floors keep it finite there.
  Real fuelLeft = max(1 - FU, 1e-3), airLeft = max(1 - FU/lam, 1e-3), margin = max(1 - FU - FUadj, 1e-3);
  Real xO = nO*airLeft/(nO*airLeft + 0.79*na) "Oxygen at the outlet";
  Real UN = (g0 - g1*TK)/(2*Fa) + R*TK/(2*Fa)*log(nH*fuelLeft/(nW + r)*sqrt(xO));
  Real i0 = 2*R*TK/Fa*k0*exp(-Eact/(R*TK));
  Real Vact = R*TK/Fa*asinh(i/(2*i0));
  Real Vion = i*hel/(sig0*exp(-Eel/(R*TK)));
  Real Vdiss = i*R0/sqrt(0.21)*exp(Ediss/(R*TK));
  Real Vdiff = -R*TK/(2*Fa)*(log(margin) + log(airLeft));
  Real Cout(unit = "W/K") = (nH - r)*30.4 + (nW + r)*41.9 + (nO - r/2)*35.1 + 0.79*na*33.0 "Heat capacities are assumed";
equation
  m*cp*der(T) = Hr*r - Cout*(TK - Tin) - N*U*I - Ast*Frad*sSB*(TK^4 - Tfur^4);
end FuelCell;
