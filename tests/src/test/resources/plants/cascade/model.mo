// P decays by itself, A does not pair, and the heaters are instant.
model SimpleCascade
  input Real T1, T2, b1, b2;
  Real A1(start = 0.5), B1(start = 0.2), P1(start = 0.3);
  output Real A2(start = 0.3), B2(start = 0.2), P2(start = 0.4);
  Real main1 = 0.6*exp(4000*(1/340 - 1/T1))*A1*B1;
  Real main2 = 0.6*exp(4000*(1/340 - 1/T2))*A2*B2;
equation
  der(A1) = (1 - A1)/6 - main1;
  der(B1) = (b1 - B1)/6 - main1;
  der(P1) = -P1/6 + main1 - 0.004*exp(6000*(1/340 - 1/T1))*P1;
  der(A2) = (A1 - A2)/6 - main2;
  der(B2) = (B1 + b2 - B2)/6 - main2;
  der(P2) = (P1 - P2)/6 + main2 - 0.004*exp(6000*(1/340 - 1/T2))*P2;
end SimpleCascade;
