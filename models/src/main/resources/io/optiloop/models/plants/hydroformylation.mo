// A stand-in for the process of Gao et al. 2016, who print no parameter. The kinetics are those of Hentschel et al.
// 2015, taken at second hand. The fitted values have no physical meaning. Rates are per minute.
model Hydroformylation "Hydroformylation of 1-dodecene in a stirred reactor"
  input Real Tc(unit = "degC", start = 95) "Temperature";
  input Real D(unit = "ppm", start = 1.1, min = 0) "Catalyst dosage";
  input Real p(unit = "MPa", start = 2, min = 0) "Pressure; the unit is assumed";
  input Real y(start = 0.5, min = 0, max = 1) "Share of CO in the gas";

  parameter Real H0H(unit = "bar.ml/mol") = 66400 "Henry constant of hydrogen";
  parameter Real H0C(unit = "bar.ml/mol") = 73900 "Henry constant of CO";
  parameter Real n0(unit = "mol/ml") = 0.85/900 "1-dodecene in the feed; assumed";
  parameter Real tau(unit = "min") = 200 "Residence time; assumed";
  parameter Real alpha(unit = "g/(ml.ppm)") = 6.4e-4 "Fitted";
  parameter Real Kc1(unit = "ml/mol") = 1.086e6 "Fitted";
  parameter Real Kc2 = 12.7 "Fitted";
  parameter Real keff(unit = "1/min") = 0.165 "Gas transfer; fitted";
  parameter Real Pd(unit = "EUR/kmol") = 346.45 "Price of the feed; fitted";
  parameter Real Pc(unit = "EUR/(kmol.ppm)") = 43.55 "Price of the catalyst; fitted";
  parameter Real Pq(unit = "EUR/(kmol.K2)") = 0.02193 "Price of heating and cooling; fitted";
  constant Real R(unit = "J/(mol.K)") = 8.314;

  output Real cost(unit = "EUR/kmol") = (Pd + Pc*D + Pq*(Tc - 25)^2)*n0/t "Of the tridecanal made";
  output Real n(unit = "mol/ml", start = 1.7e-5, nominal = 1e-4) "1-dodecene";
  output Real i(unit = "mol/ml", start = 2.6e-4) "Iso-dodecene";
  output Real t(unit = "mol/ml", start = 5.3e-4) "n-tridecanal";
  output Real a(unit = "mol/ml", start = 1.0e-4) "Dodecane";
  output Real b(unit = "mol/ml", start = 3.2e-5) "Iso-aldehyde";
  output Real H(unit = "mol/ml", start = 3.4e-5) "Dissolved hydrogen";
  output Real C(unit = "mol/ml", start = 8.3e-5) "Dissolved CO";

  Real T(unit = "K") = Tc + 273.15;
  Real x = (1/378.15 - 1/T)/R;
  Real Kp2 = exp(11003.4/(R*T));
  Real Kp3 = exp((126275 - 126.6*T - 0.006803*T^2)/(R*T));
  Real r1 = 4.904e16*exp(113080*x)*n*H*C/(1 + 574876*n + 3020413*t + 11732838*H);
  Real r2 = 4.878e6*exp(136890*x)*(n - i/Kp2)/(1 + 38632*n + 226214*i);
  Real r3 = 5.411e8*exp(76110*x)*(n*H - a/Kp3)/(1 + 2661.2*n + 7100*a + 1280*H);
  Real r4 = 2.958e4*exp(102260*x)*i*H;
  Real r5 = 7.619e10*exp(120840*x)*i*H*C;
  Real r6 = 3.951e11*exp(113080*x)*n*H*C;
  Real m(unit = "g/ml") = alpha*D/(1 + Kc1*C + Kc2*C/H) "Active catalyst";
  Real Heq = 10*p*(1 - y)/(H0H*exp(3060/(R*T)));
  Real Ceq = 10*p*y/(H0C*exp(840/(R*T)));
equation
  der(n) = (n0 - n)/tau - m*(r1 + r2 + r3 + r6);
  der(i) = -i/tau + m*(r2 - r4 - r5);
  der(t) = -t/tau + m*r1;
  der(a) = -a/tau + m*(r3 + r4);
  der(b) = -b/tau + m*(r5 + r6);
  der(H) = keff*(Heq - H) - H/tau - m*(r1 + r3 + r4 + r5 + r6);
  der(C) = keff*(Ceq - C) - C/tau - m*(r1 + r5 + r6);
end Hydroformylation;
