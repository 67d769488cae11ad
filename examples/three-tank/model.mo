// Marchetti 2009, section 4.1.8. Rates are per second.
model ThreeTank "Two pumps fill tanks 1 and 3, which drain into tank 2; each tank has an outlet"
  input Real u1(unit = "V", start = 6, min = 0) "Voltage of pump 1";
  input Real u2(unit = "V", start = 6.2, min = 0) "Voltage of pump 2";

  constant Real A(unit = "cm2") = 154 "Cross-section of each tank";
  constant Real w1(unit = "cm3/(s.V)") = 13.22;
  constant Real w2(unit = "cm3/(s.V)") = 14.96;
  parameter Real a1(unit = "cm0.5/s") = 0.1203;
  parameter Real a2(unit = "cm0.5/s") = 0.0613;
  parameter Real a3(unit = "cm0.5/s") = 0.1141;
  parameter Real a12(unit = "cm0.5/s") = 0.0381;
  parameter Real a32(unit = "cm0.5/s") = 0.0285;

  output Real h1(unit = "cm", start = 13, min = 0);
  output Real h2(unit = "cm", start = 8, min = 0);
  output Real h3(unit = "cm", start = 19, min = 0);

  // x/(x^2 + tiny)^0.25 is the signed square root of x, with a finite slope at zero.
  constant Real tiny(unit = "cm2") = 1e-6;
  Real f12(unit = "cm/s") = a12*(h1 - h2)/((h1 - h2)^2 + tiny)^0.25;
  Real f32(unit = "cm/s") = a32*(h3 - h2)/((h3 - h2)^2 + tiny)^0.25;
equation
  der(h1) = w1*u1/A - a1*h1/(h1^2 + tiny)^0.25 - f12;
  der(h2) = f12 + f32 - a2*h2/(h2^2 + tiny)^0.25;
  der(h3) = w2*u2/A - a3*h3/(h3^2 + tiny)^0.25 - f32;
end ThreeTank;
