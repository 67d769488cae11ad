// A -> B -> C and 2A -> D. More flow first washes B out and then makes more: an inverse response.
// The product then passes a pipe of ten cells, a dead time of four minutes. Time in minutes.
model Pipeline
  input Real F "Flow over volume";
  input Real T;
  Real A(start = 3), inside(start = 1);
  Real c1, c2, c3, c4, c5, c6, c7, c8, c9;
  output Real B;
  Real first = 0.083*exp(6000*(1/380 - 1/T))*A;
equation
  der(A) = F*(10 - A) - first - 0.0167*exp(8000*(1/380 - 1/T))*A^2;
  der(inside) = -F*inside + first - 0.167*exp(9000*(1/380 - 1/T))*inside;
  0.4*der(c1) = inside - c1;
  0.4*der(c2) = c1 - c2;
  0.4*der(c3) = c2 - c3;
  0.4*der(c4) = c3 - c4;
  0.4*der(c5) = c4 - c5;
  0.4*der(c6) = c5 - c6;
  0.4*der(c7) = c6 - c7;
  0.4*der(c8) = c7 - c8;
  0.4*der(c9) = c8 - c9;
  0.4*der(B) = c9 - B;
end Pipeline;
