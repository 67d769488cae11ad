// No pipe, no side reaction, and other rates.
model Tank
  input Real F, T;
  Real A(start = 3);
  output Real B(start = 1);
  Real first = 0.06*exp(6500*(1/380 - 1/T))*A;
equation
  der(A) = F*(10 - A) - first;
  der(B) = -F*B + first - 0.2*exp(7500*(1/380 - 1/T))*B;
end Tank;
