// Three equal dryers that do not affect one another, and never scorch their product.
model EqualDryers
  input Real f1, f2, f3, h1, h2, h3;
  output Real p1, p2, p3;
equation
  2*der(p1) = f1*2.2*h1/(2.2*h1 + f1) - p1;
  2*der(p2) = f2*2.2*h2/(2.2*h2 + f2) - p2;
  2*der(p3) = f3*2.2*h3/(2.2*h3 + f3) - p3;
end EqualDryers;
