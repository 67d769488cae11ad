// Three dryers, each with a feed and a heat input, share an exhaust that damps them all. Time in hours.
model Dryers
  input Real f1, f2, f3 "Feeds";
  input Real h1, h2, h3 "Heat";
  output Real p1, p2, p3 "Product on specification";
  Real damp;
equation
  2*der(damp) = 0.04*(p1 + p2 + p3) - damp;
  2*der(p1) = f1*(1 - exp(-1.9*(1 - damp)*h1/f1))*exp(-0.06*(1.0*h1)^2) - p1;
  3*der(p2) = f2*(1 - exp(-1.4*(1 - damp)*h2/f2))*exp(-0.06*(1.3*h2)^2) - p2;
  1.5*der(p3) = f3*(1 - exp(-2.4*(1 - damp)*h3/f3))*exp(-0.06*(0.8*h3)^2) - p3;
end Dryers;
