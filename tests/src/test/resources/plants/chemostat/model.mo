// Monod growth alone.
model Monod
  input Real D(unit = "1/d");
  output Real X(unit = "g/l", start = 4);
  output Real S(unit = "g/l", start = 0.5);
  Real growth = 2*S/(0.3 + S);
equation
  der(X) = (growth - D)*X;
  der(S) = D*(10 - S) - growth*X/0.55;
end Monod;
