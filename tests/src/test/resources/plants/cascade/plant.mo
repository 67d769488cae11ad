// Two tanks in series: A + B -> P, then P + B -> W and 2A -> D. The heaters lag. Time in seconds.
model Cascade
  input Real T1, T2 "Set points";
  input Real b1, b2 "Feeds of B";
  Real wall1(start = 330), wall2(start = 330);
  Real A1(start = 0.5), B1(start = 0.2), P1(start = 0.3);
  output Real A2(start = 0.3), B2(start = 0.2), P2(start = 0.4);
  Real main1 = 0.9*exp(5000*(1/340 - 1/wall1))*A1*B1;
  Real main2 = 0.9*exp(5000*(1/340 - 1/wall2))*A2*B2;
  Real waste1 = 0.07*exp(8500*(1/340 - 1/wall1))*P1*B1;
  Real waste2 = 0.07*exp(8500*(1/340 - 1/wall2))*P2*B2;
  Real pair1 = 0.02*exp(7000*(1/340 - 1/wall1))*A1^2;
  Real pair2 = 0.02*exp(7000*(1/340 - 1/wall2))*A2^2;
equation
  der(wall1) = (T1 - wall1)/3;
  der(wall2) = (T2 - wall2)/3;
  der(A1) = (1 - A1)/6 - main1 - 2*pair1;
  der(B1) = (b1 - B1)/6 - main1 - waste1;
  der(P1) = -P1/6 + main1 - waste1;
  der(A2) = (A1 - A2)/6 - main2 - 2*pair2;
  der(B2) = (B1 + b2 - B2)/6 - main2 - waste2;
  der(P2) = (P1 - P2)/6 + main2 - waste2;
end Cascade;
