// Growth is inhibited by the substrate, and the cells burn some of it to stay alive. Time in days.
model Chemostat
  input Real D(unit = "1/d") "Dilution rate";
  output Real X(unit = "g/l", start = 4) "Biomass";
  output Real S(unit = "g/l", start = 0.5) "Substrate";
  Real growth = 1.1*S/(1.6 + S + S^2/40);
equation
  der(X) = (growth - 0.03 - D)*X;
  der(S) = D*(10 - S) - growth*X/0.5 - 0.05*X*S/(0.1 + S);
end Chemostat;
